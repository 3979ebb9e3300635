/* anneal.h - simulated annealing by moves and swaps of tasks */

#ifndef CORE_PLAN_SERIAL_ANNEAL_H
#define CORE_PLAN_SERIAL_ANNEAL_H

#include "core/plan/bound.h"
#include "core/plan/serial/assignment.h"

struct annealing {
	size_t step_count;
	double gap; /* stop early once this near the bound */
};

/* Walks `trial` through random moves, and copies it over `best` whenever it is better. */
enum outcome anneal(struct assignment *best, struct assignment *trial, const struct fleet *fleet,
                    const struct bound *bound, struct annealing effort, struct chance *chance);

#endif
