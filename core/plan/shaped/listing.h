/* listing.h - one pass over a list of tasks, which makes one whole draft */

#ifndef CORE_PLAN_SHAPED_LISTING_H
#define CORE_PLAN_SHAPED_LISTING_H

#include "core/plan/shaped/placer.h"

/* Places the tasks in the order given as long as they start by `horizon_seconds`, and those that
 * are left in order of start, so that no CPU then idles while a task would take it. A horizon no
 * later than any task's max_delay honours them all. Closes the draft.
 */
enum outcome listing_draw(struct placer *placer, struct draft *draft, struct rule rule,
                          const uint32_t *order, double horizon_seconds);

#endif
