/* waiting_jobs.h - turns a job of Slurm's queue into waiting jobs for the decision */

#ifndef PLUGIN_SNAPSHOT_WAITING_JOBS_H
#define PLUGIN_SNAPSHOT_WAITING_JOBS_H

#include "core/online/bookkeeping/runtimes.h"
#include "plugin/slurm/mask.h"
#include "plugin/snapshot/queue.h"

struct describer {
	struct queue *queue;
	struct masks *masks;
	const struct runtimes *runtimes;
	double now_seconds;
	const struct policy *policy;
};

/* Settles the candidate's handling, and adds its waiting jobs if it is to be planned.
 * Call it under the write locks, for the candidates in order.
 */
enum outcome describe(const struct describer *describer, struct candidate *candidate);

#endif
