/* holding.h - list scheduling with a price on waiting
 *
 * Each job in turn starts on the cheapest nodes that are free, unless the joules that it would
 * save on nodes expected to come free are worth more than the wait.
 */

#ifndef CORE_ONLINE_HOLDING_H
#define CORE_ONLINE_HOLDING_H

#include "core/online/forecast.h"
#include "core/online/roster.h"

/* All zero is ready for use. */
struct holding {
	struct offer *now, *later; /* one for each class */
	size_t now_capacity, later_capacity;
	struct nodeset **fences; /* by class; handed out with verdicts */
	size_t fence_count;
};

void holding_release(struct holding *holding);

/* Decides each job that is not collecting. Returns when to look again. */
double holding_decide(struct holding *holding, struct pass *pass, struct roster *roster,
                      const struct policy *policy);

#endif
