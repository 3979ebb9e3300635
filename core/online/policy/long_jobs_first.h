/* long_jobs_first.h - the cheap CPUs that a job leaves to much longer ones
 *
 * A job keeps its nodes to its end. Where one of two jobs must have dear nodes, it should be the
 * one that gives them back sooner.
 */

#ifndef CORE_ONLINE_POLICY_LONG_JOBS_FIRST_H
#define CORE_ONLINE_POLICY_LONG_JOBS_FIRST_H

#include "core/online/policy/forecast.h"

struct left_cpus {
	double cpus;    /* the cheapest that are free */
	double seconds; /* from now until the last of the jobs that they are for is overdue */
};

/* What a job should leave to the rivals that must start before it would end. */
struct left_cpus left_cpus_of(const struct backlog *backlog, struct pass *pass,
                              const struct waiting_job *job);

/* The same in the outlook's units: how much of the room that a prefix has now is left. */
double left_cpus_units(struct left_cpus left, const struct occupancy *occupancy,
                       const struct outlook *outlook, const struct class_prefix *prefix);

/* Takes the left CPUs out of a job's offers, as far as that leaves it room. A job that is not
 * overdue keeps them all if it would otherwise need the dearest class.
 */
void left_cpus_withhold(struct left_cpus left, struct pass *pass, const struct request *request,
                        const struct outlook *outlook, bool overdue);

#endif
