/* promises.h - the room that held jobs are sure to have by their deadlines
 *
 * A job is held only with a promise. All promised jobs fit together at the first of their
 * deadlines, beside every job whose time limit lets it run until then. No start may change that.
 */

#ifndef CORE_ONLINE_BOOKKEEPING_PROMISES_H
#define CORE_ONLINE_BOOKKEEPING_PROMISES_H

#include "core/online/bookkeeping/demand.h"

/* Room on one node. */
struct node_units {
	uint32_t node, units;
};

/* What the policy remembers of a hold, so that it need not weigh it in every call. */
struct wait {
	double start_seconds;        /* expected */
	double review_seconds;       /* it stands until then, unless its room comes */
	const struct target *target; /* NULL for a job that waits for an hour */
	double cpus;                 /* that it would keep from others there */
	double least_cpus;           /* that must be free for it to start there */
	double speed;                /* it stands only while its job needs no more */
	double worth_seconds;        /* the waiting that its saving would pay for */
	bool claims;                 /* later jobs leave that room to it */
};

/* What a hold was weighed on, but for the load. */
struct circumstances {
	struct shape shape;
	double limit_seconds;
	uint64_t nodes_hash; /* of the number that are usable, and those that are allowed */
};

struct promise {
	uint64_t id;
	const struct waiting_job *job; /* in this call's queue; NULL once the promise is over */
	double blocked_seconds, deadline_seconds; /* as for job_deadline_seconds() */
	struct demand demand;
	struct node_units *nodes; /* none for a job that any CPUs will do for */
	size_t node_count;
	uint64_t cpus;
	struct circumstances circumstances;
	bool is_booked;
	struct wait wait; /* the policy's; all zero at first */
};

/* All zero has none. They last from one call to the next. */
struct promises {
	struct promise *items;
	size_t count, capacity;
	struct idmap by_id;
	uint64_t id_bound; /* none is higher, where most of a deep queue's are */

	const struct occupancy *occupancy;
	double now_seconds;
	double due_seconds; /* the first deadline */
	bool trusts_guesses;
	bool out_of_memory;
	uint64_t cpus, pooled_cpus; /* promised in all, and on no nodes in particular */

	/* The cluster at due_seconds, worked out only when it is needed. */
	bool knows_free_cpus, knows_loads;
	uint64_t free_cpus; /* with the promised ones */
	struct load *loads; /* by node, with the promises */
	size_t load_capacity;
	uint32_t next_node; /* where the search for room goes on */
};

void promises_release(struct promises *promises);

/* Opens a call. Promises end whose jobs have left the queue, or whose room is gone. */
void promises_review(struct promises *promises, const struct occupancy *occupancy,
                     const struct waiting_job *queue, size_t job_count, double now_seconds);

/* Under a batch plan, a job with no limit is taken to end within ten times its guess. */
void promises_trust_guesses(struct promises *promises, bool trusts);

/* NULL for a job that has none. It is good until the next promise is made. */
static inline struct promise *promises_find(const struct promises *promises,
                                            const struct waiting_job *job)
{
	const size_t index =
		job->id <= promises->id_bound ? idmap_get(&promises->by_id, job->id) : IDMAP_NONE;

	return index == IDMAP_NONE ? NULL : &promises->items[index];
}

/* The job's promise, old or new; NULL if there is no room to promise. */
struct promise *promises_make(struct promises *promises, const struct waiting_job *job,
                              double blocked_seconds);
void promises_end(struct promises *promises, struct promise *promise);

/* Whether a job that starts now is sure to have ended by the first deadline. */
bool promises_ignore(const struct promises *promises, const struct running_job *job);

/* Whether the promises that name no nodes still have their CPUs, with `cpus` more taken. */
bool promises_have_cpus(struct promises *promises, uint64_t cpus);

/* Whether a start on so many CPUs is sure to break a promise, whichever nodes they are on. */
bool promises_bar(struct promises *promises, const struct waiting_job *job, uint64_t cpus);

/* Counts in a job that is about to start, ends its promise, and moves others out of its way.
 * Returns false, and keeps every promise, if one would be broken.
 */
bool promises_admit(struct promises *promises, const struct waiting_job *job,
                    const struct running_job *start);

/* What a promise takes of one of its nodes. */
struct load promise_load(const struct promise *promise, const struct cluster *cluster,
                         struct node_units room);

#endif
