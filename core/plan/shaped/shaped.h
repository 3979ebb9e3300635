/* shaped.h - both algorithms for jobs of any shape, by list scheduling */

#ifndef CORE_PLAN_SHAPED_SHAPED_H
#define CORE_PLAN_SHAPED_SHAPED_H

#include "core/plan/bound.h"
#include "core/plan/draft.h"

/* Redraws and closes the draft. */
enum outcome shaped_by_paper(const struct problem *problem, struct draft *draft);

/* Improves on the closed draft `best`, with `spare` as scratch. */
enum outcome shaped_refine(const struct problem *problem, const struct bound *bound,
                           struct draft *best, struct draft *spare);

#endif
