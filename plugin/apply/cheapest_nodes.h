/* cheapest_nodes.h - the allocations that Slurm would give a job now, cheapest first
 *
 * Slurm's own choice is always among them, so the first never adds more energy than that, unless
 * for a reason: the plan, a time limit, or GPUs that would be stranded.
 */

#ifndef PLUGIN_APPLY_CHEAPEST_NODES_H
#define PLUGIN_APPLY_CHEAPEST_NODES_H

#include "core/online/bookkeeping/verdict.h"
#include "plugin/slurm/selection.h"
#include "plugin/snapshot/allocations.h"

enum {
	MOST_CHOICES = 16
};

struct choice {
	struct selection selection;
	bitstr_t *mask;    /* within which Slurm makes this selection */
	uint32_t *weights; /* by which it does; NULL for the site's */
	double joules, speed;
	bool beside_gpus;       /* free ones, for which it did not ask */
	uint32_t stranded_gpus; /* of those, how many it leaves without a CPU or memory */
	bool planned;           /* the decision has counted on just this, or more */
};

/* Start it zeroed. */
struct choices {
	struct choice each[MOST_CHOICES];
	size_t count;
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
};

/* Call these two under the write locks. The first finds the plan's choice, if Slurm agrees with it
 * and nothing could be better; the second looks everywhere in `open`, where `room` is Slurm's own
 * choice.
 */
bool choices_follow_plan(struct choices *choices, const struct node_search *search, bitstr_t *open);
bool choices_find(struct choices *choices, const struct node_search *search, bitstr_t *open,
                  const struct selection *room);

/* Whether the first choice is dearer than a selection of Slurm's, or too slow where that is not. */
bool choices_are_worse_than(const struct choices *choices, const struct node_search *search,
                            const struct selection *selection);

void choices_clear(struct choices *choices);

#endif
