/* list_scheduling.h - list scheduling with a price on waiting
 *
 * Each job in turn starts on the cheapest nodes that are free, unless waiting for cheaper ones or
 * for a better hour pays. A job with no room gets a reservation, as in EASY backfill.
 */

#ifndef CORE_ONLINE_POLICY_LIST_SCHEDULING_H
#define CORE_ONLINE_POLICY_LIST_SCHEDULING_H

#include "core/online/bookkeeping/roster.h"
#include "core/online/policy/hours.h"
#include "core/online/policy/target_classes.h"
#include "core/online/policy/wait_price.h"

/* All zero is ready for use. */
struct list_scheduler {
	struct targets targets;
	struct forecast forecast;
	struct wait_price price;
	struct offer *scratch;
	size_t scratch_capacity;
};

void list_scheduler_release(struct list_scheduler *scheduler);

/* Decides each job that is not collecting. Returns when to look again. */
double list_scheduler_decide(struct list_scheduler *scheduler, struct pass *pass,
                             struct roster *roster, const struct policy *policy,
                             struct hours *hours);

#endif
