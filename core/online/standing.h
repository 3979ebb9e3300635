/* standing.h - the standing plan, for batches of the paper's kind: one job to a whole node */

#ifndef CORE_ONLINE_STANDING_H
#define CORE_ONLINE_STANDING_H

#include "core/online/pass.h"
#include "core/online/roster.h"

/* All zero has no plan. */
struct standing {
	struct plan *plan;
	struct node_watch *watches; /* by node */
	size_t node_count, usable_count;
	size_t job_count;
	double planned_seconds;   /* when it was made */
	double batch_end_seconds; /* as first planned; jobs that come before then join the batch */
	bool is_new;              /* it was made in this call */
};

/* Drops the plan. */
void standing_release(struct standing *standing);

/* Makes, keeps, remakes or drops the plan, as the queue calls for. Returns whether one stands. */
bool standing_review(struct standing *standing, struct pass *pass, struct roster *roster,
                     const struct policy *policy);

/* Decides each job that is not collecting by the plan. Returns when to look again. */
double standing_follow(struct standing *standing, struct pass *pass, const struct roster *roster,
                       const struct policy *policy);

#endif
