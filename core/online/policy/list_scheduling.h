/* list_scheduling.h - list scheduling with a price on waiting
 *
 * Each job in turn starts on the cheapest nodes that are free, unless waiting for cheaper ones
 * pays. A job with no room gets a reservation, as in EASY backfill.
 */

#ifndef CORE_ONLINE_POLICY_LIST_SCHEDULING_H
#define CORE_ONLINE_POLICY_LIST_SCHEDULING_H

#include "core/online/bookkeeping/roster.h"

/* All zero is ready for use. */
struct list_scheduler {
	double usual_load;     /* a running mean of the busy part of the cluster's CPUs */
	double loaded_seconds; /* the length of time that it covers, up to a week */
	double last_seconds;   /* of the last call */
	bool has_run;

	struct offer *scratch;
	struct nodeset **masks; /* handed out with the last call's verdicts */
	size_t mask_count;
	struct idmap mask_by_classes;
	size_t scratch_capacity, mask_capacity;
};

void list_scheduler_release(struct list_scheduler *scheduler);

/* Decides each job that is not collecting. Returns when to look again. */
double list_scheduler_decide(struct list_scheduler *scheduler, struct pass *pass,
                             const struct roster *roster, const struct policy *policy);

#endif
