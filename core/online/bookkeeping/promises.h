/* promises.h - the room that held jobs have passed up, and that is kept for them
 *
 * A held job counts as running on its room. Another job may borrow that only if its time limit
 * gives it back before the held job's deadline.
 */

#ifndef CORE_ONLINE_BOOKKEEPING_PROMISES_H
#define CORE_ONLINE_BOOKKEEPING_PROMISES_H

#include "core/online/bookkeeping/demand.h"

/* What the policy remembers of a hold. All zero is one that is over. */
struct hold {
	double end_seconds;      /* if nothing changes */
	double hour_seconds;     /* the start that it waits for; INFINITY if it waits for nodes */
	double worth_seconds;    /* the waiting that its saving still pays for */
	double charged_seconds;  /* as of when */
	size_t waiting_count;    /* its job, and the others that have waited for its room since */
	bool *open_classes;      /* those that the job may have in place of its room; or NULL */
	bool *awaited_classes;   /* those of them that it waits for; NULL if it waits for an hour */
	struct nodeset *awaited; /* their nodes */
};

struct promise {
	uint64_t id;
	const struct waiting_job *job;            /* in this call's queue */
	struct allocation room;                   /* as if the job started now */
	struct shape shape;                       /* the job's, when it was promised */
	double blocked_seconds, deadline_seconds; /* as for job_deadline_seconds() */
	double promised_seconds; /* its deadline when the promise was made, to which loans may run
	                          */
	bool is_booked;          /* false once its job has started */
	bool is_withdrawn;       /* by the caller, so the next call drops it */
	struct hold hold;
};

/* The promised room on one node. */
struct booked_node {
	struct load load;
	double due_seconds; /* the first deadline */
};

/* Of the nodes in one word of a nodeset, some that are promised whole and are due together. Wide
 * rooms are mostly of these, and so need no look at each node.
 */
struct booked_word {
	uint64_t nodes;
	double due_seconds;
};

/* Promised CPUs that are free, on nodes of one class that follow each other and are due together.
 */
struct lot {
	enum tier tier;
	uint64_t cpus;
	double due_seconds;
};

/* The promised room on one class. */
struct booked_class {
	uint64_t cpus;
	struct lot *lots; /* with a place for each of its usable nodes */
	size_t lot_count;
	uint64_t free_cpus;      /* in all its lots */
	uint64_t listed_at_cpus; /* those that were busy when the lots were listed, or NOT_LISTED */
};

/* All zero has none. They last from one call to the next. */
struct promises {
	struct promise *items;
	size_t count, capacity;
	struct idmap by_id;
	struct idmap forfeited; /* in this call */
	size_t next_found;
	uint64_t id_bound; /* none is higher, where most of a deep queue's are */

	const struct occupancy *occupancy;
	double now_seconds;
	struct booked_node *nodes; /* NULL until the first promise */
	struct booked_word *words;
	struct nodeset *booked; /* the nodes that have any */
	struct booked_class *classes;
	struct lot *lots;        /* of all classes */
	double last_due_seconds; /* no deadline is later */
};

void promises_release(struct promises *promises);

/* Opens a call, and books every promise but those whose job has left the queue or whose room is
 * gone.
 */
void promises_review(struct promises *promises, const struct occupancy *occupancy,
                     const struct waiting_job *queue, size_t job_count, double now_seconds);

/* Whether this call has dropped a job's promise though no node has failed: mostly, it was changed.
 */
bool promises_is_forfeited(const struct promises *promises, const struct waiting_job *job);

/* NULL for a job that has none. It is good until the next promise is made. Promises are mostly
 * sought in the order in which they were made, so the one after the last is tried first.
 */
static inline struct promise *promises_find(struct promises *promises,
                                            const struct waiting_job *job)
{
	size_t index = promises->next_found;

	if (index >= promises->count || promises->items[index].id != job->id)
		index = promises->count && job->id <= promises->id_bound
		                ? idmap_get(&promises->by_id, job->id)
		                : IDMAP_NONE;
	if (index == IDMAP_NONE)
		return NULL;
	promises->next_found = index + 1;
	return &promises->items[index];
}

/* Promises a job that has none the room on which it would be `running`, but does not book it.
 * Returns NULL without memory.
 */
struct promise *promises_make(struct promises *promises, const struct waiting_job *job,
                              double blocked_seconds, const struct running_job *running);

void promises_book(struct promises *promises, struct promise *promise, bool is_booked);

static inline bool promises_has_class(const struct promises *promises, uint32_t class_index)
{
	return promises->count && promises->classes[class_index].cpus;
}

/* What is promised of a node and cannot be lent to a job that may run until `limit_end_seconds`. */
struct load promises_load(const struct promises *promises, uint32_t node, double limit_end_seconds);

/* Some of the nodes in a word of a nodeset that have nothing left for such a job. */
uint64_t promises_closed_nodes(const struct promises *promises, size_t word,
                               double limit_end_seconds);

/* A time limit with which a job that starts now can borrow nothing. */
static inline double promises_too_long_seconds(const struct promises *promises)
{
	return promises->count ? promises->last_due_seconds - promises->now_seconds : 0;
}

/* The free CPUs of a class and tier that cannot be lent to such a job. There must be a promise. */
uint64_t promises_withheld_cpus(struct promises *promises, uint32_t class_index, enum tier tier,
                                double limit_end_seconds);

/* Their sum over the tiers for a job that can borrow nothing, and 0 for any other. */
uint64_t promises_least_withheld_cpus(struct promises *promises, uint32_t class_index,
                                      double limit_end_seconds);

/* The next time at which the promise needs a call: its deadline, or when its room counts as gone.
 */
double promise_review_seconds(const struct promise *promise, double now_seconds);

/* Whether other jobs are on the room, so that its own could not start there now. */
bool promise_is_lent(const struct promise *promise, const struct occupancy *occupancy);

/* Whether any of the room is on `nodes`, where NULL stands for all. */
bool promise_overlaps(const struct promise *promise, const struct nodeset *nodes);

/* What the job would add on its room. */
double promise_joules(const struct promise *promise, const struct occupancy *occupancy);

#endif
