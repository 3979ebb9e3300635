/* planning.h - one pass that places jobs for energy */

#ifndef PLUGIN_PLANNING_H
#define PLUGIN_PLANNING_H

#include "plugin/pacer.h"
#include "plugin/slurm/locks.h"
#include "plugin/slurm/mask.h"
#include "plugin/slurm/sched_params.h"
#include "plugin/snapshot/snapshot.h"

/* What is kept from one pass to the next. Start it zeroed, and use it from one thread. */
struct planning {
	const struct series
		*series; /* of the objective; NULL to plan by joules. The caller sets it */
	struct sched_params parameters;
	struct inventory *inventory;
	struct fits fits;
	struct decider *decider;
	struct history history;
	struct masks masks;
	struct fence *fence; /* the caller sets it */
	struct snapshot snapshot;
	uint64_t job_fingerprint; /* as the last pass left them */
	double deep_pass_seconds; /* when the last one began */
	bitstr_t *closed;         /* by blocked jobs, in the last pass */
	bool replanning;          /* the last pass stopped short, to decide again */
};

/* How a pass, or a stage of one, ends. Each lets go of the locks. */
enum stage {
	STAGE_DONE,
	STAGE_NO_MEMORY,
	STAGE_OVERTAKEN, /* by a reconfigure, a change of nodes, or shutdown */
};

/* Replaces the snapshot, and leaves none without memory. Call planning_forget() before `conf`
 * changes.
 */
enum stage planning_run(struct planning *planning, const struct energy_conf *conf,
                        struct locks *locks, struct follow_up *follow_up);

/* A pass with no energy preference, for when there can be no plan. */
struct follow_up planning_fall_back(struct planning *planning, struct locks *locks);

/* Drops the snapshot, and all that was worked out from the nodes and energy.conf. */
void planning_forget(struct planning *planning);

/* Drops what has been learnt as well. */
void planning_clear(struct planning *planning);

#endif
