/* cheapest_first.h - ever larger sets of nodes, cheapest first
 *
 * A job that the model cannot place is offered to Slurm on each set in turn, so that it still
 * prefers efficient nodes, without ever waiting for them.
 */

#ifndef PLUGIN_APPLY_CHEAPEST_FIRST_H
#define PLUGIN_APPLY_CHEAPEST_FIRST_H

#include "plugin/snapshot/inventory.h"

enum {
	CHEAPEST_FIRST_MOST_SETS = 4
};

enum cost_measure {
	COST_PER_CPU,
	COST_PER_NODE,
	COST_MEASURES
};

struct cheapest_first {
	bitstr_t *sets[CHEAPEST_FIRST_MOST_SETS]; /* the last holds every node */
	size_t set_count;
};

/* Call it under Slurm's locks. False without memory. */
bool cheapest_first_build(struct cheapest_first *order, const struct inventory *inventory,
                          enum cost_measure measure);
void cheapest_first_clear(struct cheapest_first *order);

#endif
