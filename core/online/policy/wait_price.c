/* wait_price.c - a fading mean of the size of jobs */

#include "core/online/policy/wait_price.h"

#include "core/plan/numbers.h"

/* A wait of this long must save as much as the average job adds. */
static const double WORTH_A_JOB_SECONDS = 9 * 3600;

/* A held job keeps others out of its promised room. One that takes this part of the cluster pays
 * double.
 */
static const double DOUBLY_PRICED_FRACTION = 0.2;

/* The mean starts from so many jobs of an hour on one node, and goes back over so many jobs. */
static const double PRIOR_JOBS = 100, PRIOR_SECONDS = 3600, REMEMBERED_JOBS = 10000;

/* A guess may be no more than a generous time limit. */
static const double LONGEST_WORK_SECONDS = 2 * 24 * 3600;

void wait_price_learn(struct wait_price *price, const struct occupancy *occupancy,
                      const struct waiting_job *started)
{
	const double kept = 1 - 1 / REMEMBERED_JOBS;

	price->job_count = kept * price->job_count + 1;
	price->cpu_seconds = kept * price->cpu_seconds +
	                     demand_mean_cpus(occupancy, started) *
	                             lesser(started->work_seconds, LONGEST_WORK_SECONDS);
}

double wait_price_watts(const struct wait_price *price, const struct occupancy *occupancy)
{
	const double cpus = (double)occupancy->usable_cpus;
	const double prior = PRIOR_JOBS * PRIOR_SECONDS * cpus / (double)occupancy->usable_count;
	double watts = 0;

	for (size_t i = 0; i < occupancy->cluster.class_count; i++) {
		const struct node_class *class = &occupancy->cluster.classes[i];
		const struct class_ledger *ledger = &occupancy->classes[i];

		watts += class_job_watts(class, class->cpus, class->gpus,
		                         ledger->sleeper_count > 0) *
		         (double)ledger->usable_count;
	}
	return watts / cpus * (price->cpu_seconds + prior) / (price->job_count + PRIOR_JOBS) /
	       WORTH_A_JOB_SECONDS;
}

double wait_price_evidence(const struct wait_price *price)
{
	return price->job_count / (price->job_count + PRIOR_JOBS);
}

double wait_price_width_factor(const struct occupancy *occupancy, double cpus)
{
	return 1 + cpus / (DOUBLY_PRICED_FRACTION * (double)occupancy->usable_cpus);
}
