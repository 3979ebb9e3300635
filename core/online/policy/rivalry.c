/* rivalry.c - the backlog that a target must hold, and the price of waiting under load */

#include "core/online/policy/rivalry.h"

#include "core/plan/numbers.h"

/* A waiting job's CPUs count by the root of its work: this many times, from so much work on. */
static const double BACKLOG_WEIGHT = 4, LONG_WORK_SECONDS = 7 * 3600;

/* A usual job has this much work and delay left, and takes this part of its nodes. */
static const double USUAL_SECONDS = 4 * 3600, USUAL_FRACTION = 0.05;

/* A job that needs more than this part of some classes seldom finds so much of them free. */
static const double WIDEST_FRACTION = 0.6;

/* The price of a wait of an hour, for a usual job, on full nodes with as many jobs waiting as
 * running. It doubles with each such part of the nodes that is free.
 */
static const double PEAK_PRICE = 1.0 / 16, DOUBLING_FRACTION = 0.1;

/* Jobs yet to come count as this many waiting for each that runs. */
static const double COMING_JOBS = 0.05;

/* How a target's room and the price grow with their causes. */
static const double POWER = 2.0 / 3;

static const struct class_prefix *all_classes(const struct outlook *outlook)
{
	return &outlook->prefixes[outlook->prefix_count - 1];
}

/* Against a usual job's. A bulky job keeps nodes through a lull, where a small one is soon replaced
 * by the next, whose saving it has only taken.
 */
static double bulk_of(const struct pass *pass, const struct outlook *outlook,
                      const struct waiting_job *job)
{
	const double fraction =
		demand_mean_cpus(pass->occupancy, job) / all_classes(outlook)->capacity_cpus;

	return job->work_seconds / USUAL_SECONDS * cbrt(fraction / USUAL_FRACTION);
}

static void count_backlog(struct backlog *backlog, const struct pass *pass,
                          const struct nodeset *allowed, double enough_cpus)
{
	for (; backlog->seen_count < pass->job_count && backlog->cpus <= enough_cpus;
	     backlog->seen_count++) {
		const struct waiting_job *job = &pass->queue[backlog->seen_count];

		if (job->allowed != allowed ||
		    pass->verdicts[backlog->seen_count].kind == VERDICT_START)
			continue;
		backlog->job_count++;
		backlog->cpus += demand_mean_cpus(pass->occupancy, job) *
		                 sqrt(lesser(job->work_seconds / LONG_WORK_SECONDS, 1));
	}
}

const struct class_prefix *rivalry_choose_target(const struct pass *pass, struct outlook *outlook,
                                                 const struct waiting_job *job, double left_seconds,
                                                 double evidence)
{
	const double staying = bulk_of(pass, outlook, job) * left_seconds / USUAL_SECONDS;
	/* The backlog that the job can outwait, for each CPU of its target. */
	const double reach = pow(pow(staying, POWER) / BACKLOG_WEIGHT, evidence);

	count_backlog(&outlook->backlog, pass, job->allowed,
	              reach * outlook->widest->capacity_cpus);
	for (const struct class_prefix *prefix = outlook->prefixes; prefix < outlook->widest;
	     prefix++) {
		if (!prefix->has_equal && outlook->backlog.cpus <= reach * prefix->capacity_cpus &&
		    units_needed(job->shape) <= ceil(WIDEST_FRACTION * prefix->capacity_units))
			return prefix;
	}
	return outlook->widest;
}

/* On the job's nodes, which are taken to have their share of the running jobs. The part of the
 * queue that was not seen is taken to be like the rest.
 */
static double waiting_per_running(const struct pass *pass, const struct backlog *backlog,
                                  double cpus)
{
	const struct occupancy *occupancy = pass->occupancy;
	const double waiting_count = (double)backlog->job_count * (double)pass->job_count /
	                             (double)more(backlog->seen_count, 1);

	return waiting_count /
	       (1 + (double)occupancy->allocation_count * cpus / (double)occupancy->usable_cpus);
}

/* A wait is seldom as short or as long as foretold, so a long one pays less a second. */
double rivalry_price_factor(const struct pass *pass, const struct outlook *outlook,
                            const struct waiting_job *job, double wait_seconds, double evidence)
{
	const struct class_prefix *all = all_classes(outlook);
	const double free_fraction = greater(1 - outlook->busy_cpus / all->capacity_cpus, 0);
	const double queue =
		COMING_JOBS + waiting_per_running(pass, &outlook->backlog, all->capacity_cpus);
	const double load_factor = exp2(free_fraction / DOUBLING_FRACTION) * pow(queue, POWER);
	const double job_factor = cbrt(3600 / wait_seconds) / sqrt(bulk_of(pass, outlook, job));

	return pow(PEAK_PRICE * load_factor * job_factor, evidence);
}
