/* anneal.h - simulated annealing by moves and swaps of tasks */

#ifndef CORE_PLAN_SERIAL_ANNEAL_H
#define CORE_PLAN_SERIAL_ANNEAL_H

#include "core/plan/bound.h"
#include "core/plan/serial/assignment.h"

/* Walks `trial` through about `step_count` moves, and copies it over `best` whenever it is
 * better. Stops early at the bound.
 */
enum outcome anneal(struct assignment *best, struct assignment *trial, const struct fleet *fleet,
                    const struct bound *bound, size_t step_count, struct chance *chance);

#endif
