/* solve.h - plan a digested batch */

#ifndef CORE_PLAN_SOLVE_H
#define CORE_PLAN_SOLVE_H

#include "core/plan/problem.h"

/* As plan_create(), with time at the problem's time_watts. The plan's lower bound means
 * something only where that is rest_watts.
 */
struct plan *solve(const struct problem *problem, enum algorithm algorithm);

#endif
