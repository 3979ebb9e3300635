/* kept_nodes.h - how much of the working set a batch of indivisible jobs needs */

#ifndef CORE_PLAN_KEPT_NODES_H
#define CORE_PLAN_KEPT_NODES_H

#include "core/plan/problem.h"

/* Steps 2 to 4 of the method: how many of a ranking's first nodes LPT is given. */
size_t kept_nodes_count(const struct problem *problem, enum job_kind kind,
                        enum algorithm algorithm);

#endif
