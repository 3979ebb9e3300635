/* waiting_jobs.h - turns a job of Slurm's queue into waiting jobs for the decision */

#ifndef PLUGIN_SNAPSHOT_WAITING_JOBS_H
#define PLUGIN_SNAPSHOT_WAITING_JOBS_H

#include "plugin/slurm/accounting_limits.h"
#include "plugin/slurm/mask.h"
#include "plugin/snapshot/allocations.h"
#include "plugin/snapshot/queue.h"

/* Start it zeroed but for what is given. */
struct describer {
	/* Given: */
	const struct energy_conf *conf;
	struct queue *queue;
	struct masks *masks;
	struct fits *fits;
	struct history *history;
	double now_seconds;
	bitstr_t *closed; /* by blocked jobs in the last pass, or NULL */
	/* Whether jobs may preempt, by their partition and QOS: */
	struct idmap may_preempt;
	struct idmap depth_by_partition; /* the jobs seen so far */
	struct held_usage usage;         /* of the planned jobs among those */
};

/* Settles the candidate's handling, and adds its waiting jobs if it is to be planned.
 * Call it under the write locks, for the candidates in order.
 */
enum outcome describe(struct describer *describer, struct candidate *candidate);

void describer_clear(struct describer *describer);

#endif
