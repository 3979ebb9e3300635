/* ranking.h - the order in which nodes are put to work, and how many are worth running */

#ifndef CORE_PLAN_RANKING_H
#define CORE_PLAN_RANKING_H

#include "core/model.h"
#include "core/plan/work.h"

/* A node joins the working set while its joules_per_work is below the set_joules_per_work
 * of the rank before it. The first node that fails, and all after it, stay idle.
 */
struct rank {
	uint32_t node;
	double joules_per_work;     /* what it draws above rest, over its speed */
	double set_joules_per_work; /* the whole cluster's, if it and all before it work */
	double set_speed;           /* of it and all before it, in units of work a second */
};

struct ranking {
	struct rank *ranks; /* in order of precedence */
	size_t count;
	size_t working_count; /* the first so many are the working set */
	double rest_watts;    /* the whole cluster's, with nothing to do */
};

/* ALGORITHM_PAPER leads with the node that would be cheapest working alone, and follows with
 * the rest by rising joules_per_work. ALGORITHM_REFINED goes by joules_per_work throughout, and
 * also admits a node that only breaks even; its working set is the best for divisible work.
 *
 * Ranks the `usable` nodes, or all for NULL; per GPU, only those that have any. Of the work, only
 * the kind matters. Returns NULL without memory.
 */
struct ranking *ranking_create(const struct cluster *cluster, const struct nodeset *usable,
                               enum algorithm algorithm, struct work work);

/* The same for a list of nodes, whose order breaks ties. */
struct ranking *ranking_create_among(const struct cluster *cluster, const uint32_t *nodes,
                                     size_t count, enum algorithm algorithm, struct work work);
void ranking_destroy(struct ranking *ranking);

#endif
