/* allocations.h - the nodes and the running jobs, copied out of Slurm */

#ifndef PLUGIN_SNAPSHOT_ALLOCATIONS_H
#define PLUGIN_SNAPSHOT_ALLOCATIONS_H

#include "core/online/bookkeeping/occupancy.h"
#include "core/online/bookkeeping/runtimes.h"
#include "core/online/decide.h"
#include "plugin/slurm/stored_comment.h"
#include "plugin/snapshot/hold_history.h"
#include "plugin/snapshot/inventory.h"

struct allocations {
	double seconds; /* when it was taken */
	struct occupancy *occupancy;
	struct nodeset *usable;
	/* By node, with the jobs that this pass starts: */
	struct nodeset *busy;
	uint32_t *busy_cpus;        /* suspended jobs count */
	struct extras *busy_extras; /* likewise */
	double *added_watts;        /* by its running jobs */
	double *node_watts;         /* modelled */

	double *measured_watts;   /* by each node's counter; NAN where it has no fresh reading */
	struct hold_totals holds; /* of the jobs that have started since the last pass */
	bool is_full; /* no job could start, not even by preempting or oversubscribing */
	bool nodes_completing;
	bool nodes_planned; /* by backfill, which takes that mark off again in its next cycle */
	bool jobs_pending;
	size_t ready_count;        /* pending jobs, but for those that are plainly not eligible */
	double next_begin_seconds; /* the earliest --begin still to come, or INFINITY */
	/* Slurm's counts, to tell if it has moved on: */
	uint32_t jobs_started;
	uint64_t other_counts;
	/* Jobs that may carry a mask, and must lose it unless they are still in the queue. */
	uint32_t *marked_ids;
	size_t marked_count;
	bool masks_left; /* one of them does for certain */
	/* Room for a job on every node: */
	struct share *scratch_shares;
	struct extras *scratch_extras;
};

/* The run times, holds and price of waiting seen so far. */
struct history {
	struct decider_memory decider;
	struct runtimes *runtimes;
	struct hold_history holds;
	struct unstored_comments comments;
	time_t learnt_until;
};

/* Call it under Slurm's locks. Teaches `history` the jobs that have ended since the last snapshot.
 * Returns NULL without memory.
 */
struct allocations *allocations_copy(const struct inventory *inventory, struct history *history);

/* Adds a job that the pass has just started, to all but the occupancy. Call it under Slurm's locks.
 */
void allocations_count_start(struct allocations *allocations, const struct inventory *inventory,
                             const job_record_t *job);

/* Whether no job has started or ended since, but for so many of our own starts, and no node has
 * come or gone. Call it under Slurm's locks.
 */
bool allocations_are_current(const struct allocations *allocations, uint32_t own_starts);

void allocations_destroy(struct allocations *allocations);

#endif
