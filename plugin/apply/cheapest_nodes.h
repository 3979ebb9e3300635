/* cheapest_nodes.h - the allocations that Slurm would give a job now, cheapest first
 *
 * Slurm's own choice is always among them, so the first never adds more energy than that, unless
 * for a reason: the plan, a time limit, or GPUs that would be stranded.
 */

#ifndef PLUGIN_APPLY_CHEAPEST_NODES_H
#define PLUGIN_APPLY_CHEAPEST_NODES_H

#include "plugin/apply/choice.h"

enum {
	MOST_CHOICES = 16
};

/* Start it zeroed. */
struct choices {
	struct choice each[MOST_CHOICES];
	size_t count;
};

/* Call these two under the write locks. The first finds the plan's choice, if Slurm agrees with it
 * and nothing could be better; the second looks everywhere in `open`, where `room` is Slurm's own
 * choice.
 */
bool choices_follow_plan(struct choices *choices, const struct node_search *search, bitstr_t *open);
bool choices_find(struct choices *choices, const struct node_search *search, bitstr_t *open,
                  const struct selection *room);

/* Whether the first choice is dearer than a selection of Slurm's, has fewer nodes of a range, or is
 * too slow where that is not.
 */
bool choices_are_worse_than(const struct choices *choices, const struct node_search *search,
                            const struct selection *selection);

void choices_clear(struct choices *choices);

#endif
