/* reorder.h - let the jobs on a node start in priority order, where that costs nothing */

#ifndef CORE_PLAN_SHAPED_REORDER_H
#define CORE_PLAN_SHAPED_REORDER_H

#include "core/plan/draft.h"

/* Keeps every job's shares. Nodes that wide jobs tie together are reordered together or not at
 * all. The draft is closed before and after, and its score does not get worse.
 */
enum outcome reorder_by_priority(struct draft *draft, const struct problem *problem);

#endif
