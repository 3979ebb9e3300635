/* tradeoff.h - what waiting buys: a batch's energy against its finish time */

#ifndef CORE_PLAN_TRADEOFF_H
#define CORE_PLAN_TRADEOFF_H

#include "core/plan/plan.h"

enum {
	TRADEOFF_MOST_POINTS = 12
};

/* The totals of one feasible plan. */
struct tradeoff_point {
	double makespan_seconds;
	double energy_joules;
	size_t working_count; /* nodes that run any of the batch */
};

/* From the fastest plan found to the cheapest, which is ALGORITHM_REFINED's. Each point ends
 * later and costs less than the one before. There is always at least one.
 */
struct tradeoff {
	struct tradeoff_point points[TRADEOFF_MOST_POINTS];
	size_t point_count;
};

/* Takes some twenty times as long as one plan. */
enum outcome tradeoff_explore(const struct batch *batch, struct tradeoff *tradeoff);

#endif
