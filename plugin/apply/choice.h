/* choice.h - one allocation that Slurm would give a job now, and its price */

#ifndef PLUGIN_APPLY_CHOICE_H
#define PLUGIN_APPLY_CHOICE_H

#include "core/online/bookkeeping/verdict.h"
#include "plugin/slurm/selection.h"
#include "plugin/snapshot/allocations.h"

struct choice {
	struct selection selection;
	bitstr_t *mask;    /* within which Slurm makes this selection */
	uint32_t *weights; /* by which it does; NULL for the site's */
	double joules, speed;
	bool beside_gpus;       /* free ones, for which it did not ask */
	uint32_t stranded_gpus; /* of those, how many it leaves without a CPU or memory */
	bool may_share;         /* enough CPUs are idle, but perhaps not those that it gets */
	bool planned;           /* the decision has counted on just this, or more */
};

struct node_search {
	const struct inventory *inventory;
	const struct allocations *allocations;
	const struct runtimes *runtimes;
	job_record_t *job;          /* set to a route */
	const struct verdict *plan; /* or NULL */
	bitstr_t *closed;           /* to Slurm's main loop, by the blocked jobs ahead */
	/* With both, other jobs may be why the plan passed over cheaper nodes. */
	bool has_delay, others_wait;
	bool off_plan; /* an earlier job has started elsewhere than planned */
};

/* Prices the selection. Returns false if its nodes have too few idle CPUs for it. */
bool choice_price(struct choice *choice, const struct node_search *search);

void choice_clear(struct choice *choice);

#endif
