/* plan_brute.h - the optimum of a tiny batch, by trying everything */

#ifndef TESTS_UNIT_CORE_PLAN_PLAN_BRUTE_H
#define TESTS_UNIT_CORE_PLAN_PLAN_BRUTE_H

#include "core/plan/plan.h"

enum {
	BRUTE_MOST_JOBS = 8,
	BRUTE_MOST_NODES = 4,
};

struct optimum {
	double energy_joules;
	double makespan_seconds; /* the least, of the plans with that energy */
};

/* Tries every choice of shares and, unless order cannot matter, every order, with each job
 * started as early as it can be. Jobs that fit nowhere are left out, and max_delay is ignored.
 */
struct optimum brute_force(const struct batch *batch);

#endif
