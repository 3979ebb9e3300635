/* pending.h - the jobs that wait: by their partitions' tiers, and then in order of arrival
 *
 * Like Slurm, a scheduler looks only so far down each partition's queue. Jobs beyond that come
 * in as others leave.
 */

#ifndef CLI_REPLAY_SIMULATION_PENDING_H
#define CLI_REPLAY_SIMULATION_PENDING_H

#include "cli/replay/input/history.h"
#include "core/online/bookkeeping/waiting_job.h"

struct pending {
	struct waiting_job *jobs; /* each one's id is its place in the history */
	size_t count;

	const struct history *history;
	struct partition_line *partitions;
	uint32_t *next_in_partition;               /* by job */
	struct waiting_job *storage, *storage_end; /* `jobs` lies somewhere between */
};

void pending_init(struct pending *pending, const struct history *history);
void pending_release(struct pending *pending);

/* The submit time of the next job that can come in; INFINITY if there is none. */
double pending_next_seconds(const struct pending *pending);

/* Lets that job in. The caller fills in all but its id. */
struct waiting_job *pending_admit(struct pending *pending);

/* Takes out the jobs at these places, which are in rising order. */
void pending_remove(struct pending *pending, const size_t *places, size_t count);

#endif
