/* decide.h - which waiting jobs start now, and where
 *
 * The one decision function, called by the plugin and by `senergy replay` alike.
 * Times are on the caller's clock.
 */

#ifndef CORE_ONLINE_DECIDE_H
#define CORE_ONLINE_DECIDE_H

#include "core/online/bookkeeping/verdict.h"
#include "core/online/bookkeeping/waiting_job.h"
#include "core/series.h"

/* Owned by the decider, and good until its next call. */
struct decision {
	const struct verdict *verdicts; /* one for each job, in the queue's order */
	/* Call again at this time even if nothing has changed; INFINITY for no need. */
	double next_call_seconds;
	const struct record *records; /* the decider's own */
};

/* The time by which a job of the decision's queue starts, if it is collected or held. */
double decision_deadline_seconds(const struct decision *decision, const struct waiting_job *queue,
                                 size_t index);

/* What is remembered between calls: the batch window, the batch plan, the held jobs and the price
 * of waiting. */
struct decider;

/* Make a new one when the policy or the cluster's nodes change. Returns NULL without memory. */
struct decider *decider_create(const struct policy *policy);
void decider_destroy(struct decider *decider);

/* What a joule weighs over the time ahead, on the caller's clock, or NULL to go by joules alone.
 * The view is copied; its arrays must last until the next call of this.
 */
void decider_set_series(struct decider *decider, const struct series *series);

/* Decides for `queue`, highest priority first, and leaves the occupancy as it found it.
 * The caller may fail to start a job; it is then simply in the next call's queue.
 * Returns NULL without memory, after which the decider can still be used.
 */
const struct decision *decide(struct decider *decider, struct occupancy *occupancy,
                              const struct waiting_job *queue, size_t job_count,
                              double now_seconds);

/* Takes back the room that the last decision gave a job, for a caller that will not keep it. */
void decider_withdraw_room(struct decider *decider, const struct waiting_job *job);

/* Whether the last decision found a held job changed, so that its room no longer suits it. It must
 * then take its turn, and the caller is no longer to say that it was_held.
 */
bool decider_found_changed(const struct decider *decider, const struct waiting_job *job);

/* The batch plan that the last decision made for jobs that had none. NULL if it made none. */
const struct batch_summary *decider_sum_up_batch(struct decider *decider);

/* What a decider has learnt, and a new one can be given. All zero knows nothing. */
struct decider_memory {
	double price_doublings; /* of the price of waiting, from where it starts */
	double job_count;       /* that it has been learnt from */
};

struct decider_memory decider_recall(const struct decider *decider);

/* Any values are safe. */
void decider_restore(struct decider *decider, struct decider_memory memory);

#endif
