/* bound.h - a score that no plan can get below */

#ifndef CORE_PLAN_BOUND_H
#define CORE_PLAN_BOUND_H

#include "core/plan/problem.h"

struct bound {
	double joules; /* with time at the problem's time_watts */
	/* The relaxation is least between these, which makes the second a good finish to try. */
	double soonest_seconds;
	double deadline_seconds;
};

/* For a problem with at least one task. */
enum outcome bound_compute(struct bound *bound, const struct problem *problem);

/* Whether a search may stop: the score is within `gap` of the bound, as a share of it, and no
 * plan of the same energy is likely to end sooner.
 */
bool bound_is_met(const struct bound *bound, const struct problem *problem, struct score score,
                  double gap);

#endif
