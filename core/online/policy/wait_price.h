/* wait_price.h - the joules that each second of a job's wait must save
 *
 * A site weighs a part of its energy against its jobs' mean wait. That is the same trade on any
 * cluster if a second's wait is priced by the energy of the site's average job.
 */

#ifndef CORE_ONLINE_POLICY_WAIT_PRICE_H
#define CORE_ONLINE_POLICY_WAIT_PRICE_H

#include "core/online/bookkeeping/pass.h"

/* The jobs started lately. All zero knows of none. */
struct wait_price {
	double job_count, cpu_seconds;
};

void wait_price_learn(struct wait_price *price, const struct occupancy *occupancy,
                      const struct waiting_job *started);

/* For a small job, at a patience of 1. */
double wait_price_watts(const struct wait_price *price, const struct occupancy *occupancy);

/* How far the site is known to have a stream of jobs: 0 before the first, and then towards 1. */
double wait_price_evidence(const struct wait_price *price);

/* How many times that a job of so many CPUs pays to wait for an hour. */
double wait_price_width_factor(const struct occupancy *occupancy, double cpus);

#endif
