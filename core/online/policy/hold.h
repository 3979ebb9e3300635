/* hold.h - whether a job that has room should wait for cheaper nodes */

#ifndef CORE_ONLINE_POLICY_HOLD_H
#define CORE_ONLINE_POLICY_HOLD_H

#include "core/online/policy/long_jobs_first.h"

/* What waiting costs in one pass. */
struct terms {
	double price_watts;     /* the joules that each second of waiting must save */
	double horizon_seconds; /* max_delay, or as far as it is worth looking */
	size_t step_count;      /* of the forecast, up to that horizon */
	double usual_load;      /* the busy part of the cluster's CPUs, over the last week */
};

struct terms terms_of(const struct occupancy *occupancy, const struct policy *policy,
                      double usual_load);

/* Sets the horizon to a job's own. */
void terms_fit(struct terms *terms, const struct waiting_job *job);

/* A wait that pays. */
struct wait {
	size_t prefix_count;     /* it is for this many of the outlook's cheapest classes */
	bool has_room;           /* they have room now, but it is for other jobs */
	double expected_seconds; /* from now; INFINITY if no room is in sight */
	double longest_seconds;  /* from now until it no longer pays, or its target widens */
};

/* Weighs a job with offers, which leaves `left` to others. If it should wait, fills in `wait`, adds
 * the job to the outlook's claims and returns true. `scratch` has a place for each class.
 */
bool hold_weigh(const struct terms *terms, const struct pass *pass, const struct request *request,
                const struct outlook *outlook, struct left_cpus left, struct offer *scratch,
                struct wait *wait);

#endif
