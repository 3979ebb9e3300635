/* cheapest_first.h - ever larger sets of nodes, cheapest first
 *
 * A job that the model cannot place is offered to Slurm on each rung in turn, so that it still
 * prefers efficient nodes, without ever waiting for them.
 */

#ifndef PLUGIN_APPLY_CHEAPEST_FIRST_H
#define PLUGIN_APPLY_CHEAPEST_FIRST_H

#include "plugin/snapshot/inventory.h"

enum {
	LADDER_MOST_RUNGS = 4
};

enum ladder_measure {
	LADDER_PER_CPU,
	LADDER_PER_NODE,
	LADDER_MEASURES
};

struct ladder {
	bitstr_t *rungs[LADDER_MOST_RUNGS]; /* the last holds every node */
	size_t rung_count;
};

/* Call it under Slurm's locks. False without memory. */
bool ladder_build(struct ladder *ladder, const struct inventory *inventory,
                  enum ladder_measure measure);
void ladder_clear(struct ladder *ladder);

#endif
