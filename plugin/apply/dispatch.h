/* dispatch.h - starts the jobs that are due, in the order of Slurm's queue */

#ifndef PLUGIN_APPLY_DISPATCH_H
#define PLUGIN_APPLY_DISPATCH_H

#include "plugin/apply/queue_order.h"
#include "plugin/slurm/locks.h"
#include "plugin/snapshot/queue.h"

/* What became of a waiting job. */
enum action {
	ACTION_NONE, /* its verdict stands */
	ACTION_STARTED,
	ACTION_RELEASED, /* its verdict could not be carried out, so Slurm has a free hand */
};

struct dispatch {
	/* Given: */
	struct locks *locks;
	struct queue_order *order;
	const struct queue *queue;
	const struct verdict *verdicts;
	struct preference preference;
	uint32_t jobs_started; /* Slurm's count, when the decision's facts were taken */
	enum action *actions;  /* one for each waiting job, all ACTION_NONE */
	bool patient; /* if Slurm refuses a start, a new decision may be worth waiting for */
	/* Found: */
	bool stale; /* the facts have changed under the decision, which should be made again */
	bool room_unused;  /* it was planned for a job that turns out not to be allowed it */
	bitstr_t *awaited; /* by jobs held for energy */
	bitstr_t *probed;  /* where Slurm has agreed that there is no room */
};

/* Call it under the write locks, which it lets go now and then. Returns false if it could not
 * take them again.
 */
bool dispatch_run(struct dispatch *dispatch);

#endif
