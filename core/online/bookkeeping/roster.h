/* roster.h - what is remembered of each waiting job, and the batch window */

#ifndef CORE_ONLINE_BOOKKEEPING_ROSTER_H
#define CORE_ONLINE_BOOKKEEPING_ROSTER_H

#include "core/online/bookkeeping/pass.h"

#define RECORD_UNPLANNED SIZE_MAX

struct record {
	uint64_t id;
	size_t plan_index;   /* its place in the batch plan, or RECORD_UNPLANNED */
	uint32_t first_call; /* the one in which it was first decided, and no longer collected */
	bool collecting, was_held;
};

/* All zero is an empty roster. */
struct roster {
	struct record *records; /* one for each job, in the queue's order */
	size_t count;
	size_t collecting_count;   /* they are the last in the queue */
	double window_end_seconds; /* while any job is collecting */
	bool batch_begins; /* the jobs first decided now are a new batch, and not more of an old one
	                    */
	uint32_t call_count;

	uint64_t highest_id; /* ever seen */
	struct record *previous;
	size_t capacity, previous_capacity;
};

void roster_release(struct roster *roster);

/* Brings the records into line with `queue`, and opens or closes the window. */
enum outcome roster_update(struct roster *roster, const struct policy *policy,
                           const struct waiting_job *queue, size_t job_count, double now_seconds);

/* As pass_request(), but false too for a job that is collecting or has started. */
static inline bool roster_request(const struct roster *roster, struct pass *pass, size_t index,
                                  struct request *request)
{
	return !roster->records[index].collecting && pass->verdicts[index].kind != VERDICT_START &&
	       pass_request(pass, index, request);
}

#endif
