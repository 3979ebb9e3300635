/* hour_wait.c - a job's run and the price of its wait, as the choice of an hour needs them */

#include "core/online/policy/hour_wait.h"

#include "core/plan/numbers.h"

/* A better hour is known ahead, as cheaper nodes are not, so waiting for it costs this part. */
static const double PRICE_FRACTION = 0.45;

/* Promised room cannot be promised to a job that would wait for cheaper nodes. When all free CPUs
 * are promised, that loses this part of what the job's own would save by them.
 */
static const double ROOM_LOSS_FRACTION = 0.04;

/* The open-ended jobs that draw most of the joules run for weeks, and gain nothing by an hour.
 * Where their work costs this many times as much on some nodes, to time them all only changes which
 * of them get the cheap ones.
 */
static const double MOST_OPEN_ENDED_SPREAD = 2;

static struct cost_range range_of(const struct scales *scales, const struct request *request)
{
	return job_cost_range(scales->pass->occupancy, request, request->job->allowed);
}

bool hour_wait_applies(const struct scales *scales, const struct request *request)
{
	if (!scales->hours->vary || !request_is_open_ended(request))
		return scales->hours->vary;

	const struct cost_range range = range_of(scales, request);

	return range.dearest_joules < MOST_OPEN_ENDED_SPREAD * range.least_joules;
}

static bool takes_class(const struct pass *pass, struct quote quote, uint32_t class_index)
{
	for (const struct offer *offer = pass->offers; offer <= pass->offers + quote.last;
	     offer++) {
		if (offer->class_index == class_index && offer->cost.speed >= quote.speed)
			return true;
	}
	return false;
}

/* The CPUs of the classes that are no dearer for the job than the dearest of those it has now. */
static double cpus_as_cheap(const struct scales *scales, const struct request *request,
                            struct quote now)
{
	const struct occupancy *occupancy = scales->pass->occupancy;
	const struct cluster *cluster = &occupancy->cluster;
	struct offer *offers = scales->scratch;
	size_t dearest = cluster->class_count - 1;
	double cpus = 0;

	for (uint32_t i = 0; i < cluster->class_count; i++)
		offers[i] = job_cost_empty_offer(occupancy, i);
	job_cost_rank(occupancy, request, offers, cluster->class_count);
	while (dearest && !takes_class(scales->pass, now, offers[dearest].class_index))
		dearest--;
	for (size_t i = 0; i < cluster->class_count && offers[i].rank <= offers[dearest].rank;
	     i++) {
		const uint32_t index = offers[i].class_index;

		cpus += (double)occupancy->classes[index].usable_count *
		        cluster->classes[index].cpus;
	}
	return cpus;
}

/* A job that is held already, and has only dear nodes to start on, may yet get cheaper ones while
 * it waits on. Were it to start, that hope would be gone for good.
 */
static double price_factor(const struct occupancy *occupancy, const struct request *request,
                           struct run run)
{
	const bool may_hope = request->is_promised && run.range.least_joules < run.joules;
	const double least_fraction = may_hope ? run.range.least_joules / run.joules : 1;

	return PRICE_FRACTION * wait_price_width_factor(occupancy, run.cpus) * least_fraction *
	       least_fraction;
}

/* What others lose in each second for which the job keeps its promise. */
static double room_watts(const struct pass *pass, const struct request *request, struct run run)
{
	const double promised_cpus =
		(double)pass->promises.cpus + (request->is_promised ? 0 : run.cpus);
	const double scarcity = lesser(promised_cpus / (double)pass->occupancy->free_cpus, 1);
	const double saving_watts =
		(run.range.dearest_joules - run.range.least_joules) / request->job->work_seconds;

	return ROOM_LOSS_FRACTION * scarcity * scarcity * saving_watts;
}

bool hour_wait_weigh(struct scales *scales, const struct request *request, struct quote now,
                     double price_watts, struct wait *wait)
{
	const struct pass *pass = scales->pass;
	const struct waiting_job *job = request->job;
	const double seconds = job->work_seconds / now.speed;
	const struct run run = {
		.joules = now.joules,
		.range = range_of(scales, request),
		.seconds = seconds,
		.longest_seconds =
			job->work_is_stated ? seconds : greater(job->limit_seconds, seconds),
		.cpus = demand_mean_cpus(pass->occupancy, job),
		.room_cpus = cpus_as_cheap(scales, request, now),
	};
	const double watts = price_watts * price_factor(pass->occupancy, request, run);
	const double start_seconds = hours_choose_start(scales->hours, pass, request, run,
	                                                watts + room_watts(pass, request, run));

	if (start_seconds <= pass->now_seconds)
		return false;
	*wait = (struct wait){
		.start_seconds = start_seconds,
		.cpus = run.cpus,
		.worth_seconds = (hours_weigh_run(scales->hours, pass->now_seconds, run) -
		                  hours_weigh_run(scales->hours, start_seconds, run)) /
		                 watts,
	};
	return true;
}
