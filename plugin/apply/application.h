/* application.h - a decision while it is applied to Slurm */

#ifndef PLUGIN_APPLY_APPLICATION_H
#define PLUGIN_APPLY_APPLICATION_H

#include "plugin/apply/held_jobs.h"
#include "plugin/slurm/locks.h"
#include "plugin/snapshot/snapshot.h"

/* What became of a waiting job. */
enum action {
	ACTION_NONE,
	ACTION_STARTED,
	ACTION_HELD,     /* for energy or the batch window, and Slurm agrees that it has room */
	ACTION_RELEASED, /* its verdict could not be carried out, so it is treated as on stock Slurm
	                  */
};

/* Whether a job waits for energy: its own, or that of a held job ahead whose room it would take. */
static inline bool waits_for_energy(const struct verdict *verdict)
{
	return verdict->kind == VERDICT_HOLD ||
	       (verdict->kind == VERDICT_BLOCKED && verdict->pinned && !verdict->share_count);
}

/* Whether a job with no room is to wait for its place in a batch plan, and not for any room. */
static inline bool waits_in_batch_plan(const struct verdict *verdict)
{
	return verdict && verdict->kind == VERDICT_BLOCKED && verdict->pinned &&
	       verdict->share_count;
}

struct application {
	/* Given: */
	struct locks *locks;
	struct queue_order *order;
	const struct snapshot *snapshot;
	struct history *history;
	enum objective objective;
	enum action *actions; /* one for each waiting job, all ACTION_NONE */
	bool patient;         /* if Slurm disagrees, a new decision may be worth waiting for */
	/* Found: */
	struct held_jobs held;
	bitstr_t *in_batch_plan; /* for jobs ahead; closed to starts that the decision has not
	                            planned */
	bool stale;    /* the facts have changed under the decision, which should be made again */
	bool off_plan; /* a job has started elsewhere than planned */
	bool room_unused;      /* it was planned for a job that turns out not to be allowed it */
	bool left_to_backfill; /* some job waits, and is not masked off every node */
};

#endif
