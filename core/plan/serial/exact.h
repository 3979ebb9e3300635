/* exact.h - branch and bound, for small batches */

#ifndef CORE_PLAN_SERIAL_EXACT_H
#define CORE_PLAN_SERIAL_EXACT_H

#include "core/plan/serial/assignment.h"

enum {
	EXACT_MOST_TASKS = 16
};

/* Improves the closed assignment `best`, using `trial` as scratch, for at most about
 * `step_budget` looks at a machine. Returns whether it has proved `best` optimal.
 * The fleet must be in order of joules_per_work.
 */
bool exact_search(struct assignment *best, struct assignment *trial, const struct fleet *fleet,
                  size_t step_budget);

#endif
