/* forecast.c - running jobs' expected ends, summed by step and class */

#include "core/online/policy/forecast.h"

#include <math.h>

#include "core/array.h"
#include "core/online/policy/job_cost.h"

enum {
	MOST_EFFORT = 500 * 1000 /* a few milliseconds */
};

/* A job whose run time is only guessed may well end after this part of what it has left. */
static const double EARLY_FRACTION = 0.1;

void forecast_release(struct forecast *forecast)
{
	for (size_t i = 0; i < forecast->outlook_count; i++)
		free(forecast->outlooks[i]);
	for (size_t i = 0; i < forecast->rivalry_count; i++)
		free(forecast->rivalries[i]);
	free(forecast->outlooks);
	free(forecast->rivalries);
	idmap_release(&forecast->rivalry_by_allowed);
}

size_t forecast_step_of(double seconds)
{
	if (seconds <= 1)
		return seconds > 0;
	if (!(seconds <= forecast_step_seconds(FORECAST_STEPS - 1)))
		return FORECAST_STEPS;

	size_t step = 1 + 2 * (size_t)(63 - __builtin_clzll((uint64_t)seconds));

	step += seconds > forecast_step_seconds(step);
	return step + (seconds > forecast_step_seconds(step));
}

struct rivalry *forecast_rivalry(struct forecast *forecast, struct pass *pass,
                                 const struct nodeset *allowed)
{
	const size_t known = idmap_get(&forecast->rivalry_by_allowed, (uintptr_t)allowed);
	const size_t index = forecast->rivalry_count;

	if (known != IDMAP_NONE)
		return forecast->rivalries[known];
	if (forecast->effort > MOST_EFFORT)
		return NULL;

	struct rivalry *rivalry = malloc(sizeof(*rivalry));

	if (!rivalry || !GROW(forecast->rivalries, forecast->rivalry_capacity, index) ||
	    idmap_put(&forecast->rivalry_by_allowed, (uintptr_t)allowed, index) != OUTCOME_OK) {
		free(rivalry);
		pass->out_of_memory = true;
		return NULL;
	}
	*rivalry = (struct rivalry){ .backlog = backlog_measure(pass, allowed) };
	forecast->effort += pass->job_count;
	return forecast->rivalries[forecast->rivalry_count++] = rivalry;
}

/* Chains the allocations of each step together: `first` by step, and `next` by allocation. */
static void chain_by_step(const struct pass *pass, size_t step_count, size_t *first, size_t *next)
{
	const struct occupancy *occupancy = pass->occupancy;

	for (size_t step = 0; step <= step_count; step++)
		first[step] = SIZE_MAX;
	for (size_t i = 0; i < occupancy->allocation_count; i++) {
		size_t step = forecast_step_of(allocation_remaining_seconds(
			&occupancy->allocations[i], pass->now_seconds));

		step = step < step_count ? step : step_count;
		next[i] = first[step];
		first[step] = i;
	}
}

static void rank_prefixes(struct outlook *outlook, const struct pass *pass,
                          const struct request *request, struct offer *ranking)
{
	const struct occupancy *occupancy = pass->occupancy;

	outlook->prefix_count = 0;
	for (uint32_t i = 0; i < occupancy->cluster.class_count; i++)
		if (request_speed(request, &occupancy->cluster, i) >= outlook->least_speed)
			ranking[outlook->prefix_count++] = (struct offer){
				.class_index = i,
				.tier = occupancy->classes[i].sleeper_count ? TIER_AWAKE_EMPTY
				                                            : TIER_ON_EMPTY,
			};
	job_cost_rank(occupancy, request, ranking, outlook->prefix_count);
	for (size_t i = 0; i < outlook->prefix_count; i++) {
		outlook->prefixes[i].offer = ranking[i];
		outlook->prefixes[i].soonest_seconds = INFINITY;
	}
}

static void record_step(struct outlook *outlook, const struct prospect *prospect, size_t step)
{
	uint64_t units = 0;

	for (struct class_prefix *prefix = outlook->prefixes;
	     prefix < outlook->prefixes + outlook->prefix_count; prefix++) {
		units += prospect->class_units[prefix->offer.class_index];
		prefix->units[step] = (double)units;
	}
}

static void end_job(struct outlook *outlook, struct prospect *prospect,
                    const struct allocation *allocation, double now_seconds)
{
	const uint64_t units = prospect->units;

	prospect_end_job(prospect, allocation);
	if (prospect->units == units)
		return;

	const double seconds = allocation_remaining_seconds(allocation, now_seconds) *
	                       (allocation->job.end_is_stated ? 1 : EARLY_FRACTION);

	for (struct class_prefix *prefix = outlook->prefixes;
	     prefix < outlook->prefixes + outlook->prefix_count; prefix++) {
		for (size_t i = 0;
		     seconds < prefix->soonest_seconds && i < allocation->class_share_count; i++) {
			if (allocation->class_shares[i].class_index == prefix->offer.class_index)
				prefix->soonest_seconds = seconds;
		}
	}
}

/* With every job ended, the prospect holds each class's capacity. Classes with none are dropped. */
static void record_capacity(struct outlook *outlook, const struct prospect *prospect)
{
	const struct demand *demand = &prospect->demand;
	double units = 0, cpus = 0, taken_cpus = 0, soonest_seconds = INFINITY;
	size_t kept = 0;

	for (size_t i = 0; i < outlook->prefix_count; i++) {
		struct class_prefix *prefix = &outlook->prefixes[i];
		const uint32_t class_index = prefix->offer.class_index;
		const struct node_class *class = &prospect->occupancy->cluster.classes[class_index];
		const double class_units = (double)prospect->class_units[class_index];

		if (class_units == 0)
			continue;

		const struct footprint footprint =
			demand_footprint(demand, &prospect->occupancy->cluster, class_index, 1);

		units += class_units;
		cpus += class_units / footprint.units *
		        (demand->node_cpus == DEMAND_ANY_CPUS ? 1 : class->cpus);
		taken_cpus += class_units / footprint.units * footprint.cpus;
		soonest_seconds = fmin(soonest_seconds, prefix->soonest_seconds);

		prefix->capacity_units = units;
		prefix->capacity_cpus = cpus;
		prefix->unit_cpus = taken_cpus / units;
		prefix->soonest_seconds = soonest_seconds;
		if (kept++ != i)
			outlook->prefixes[kept - 1] = *prefix;
	}
	outlook->prefix_count = kept;
	outlook->widest = NULL;
	for (struct class_prefix *prefix = outlook->prefixes; prefix + 1 < outlook->prefixes + kept;
	     prefix++) {
		prefix->has_equal = prefix[1].offer.rank <= prefix->offer.rank * (1 + 1e-9);
		if (!prefix->has_equal)
			outlook->widest = prefix;
	}
}

/* The speed of the slowest class that a job may wait for: its least, or what it could have now. */
static double least_speed_of(struct pass *pass, const struct request *request)
{
	const struct cluster *cluster = &pass->occupancy->cluster;
	double least_speed = request->job->least_speed, slowest = INFINITY;

	if (least_speed > 0) {
		job_cost_rank(pass->occupancy, request, pass->offers, pass->offer_count);
		least_speed = fmin(least_speed, job_cost_quote(pass->occupancy, request,
		                                               pass->offers, pass->offer_count)
		                                        .speed);
	}
	for (uint32_t i = 0; i < cluster->class_count; i++) {
		if (request_speed(request, cluster, i) >= least_speed)
			slowest = fmin(slowest, request_speed(request, cluster, i));
	}
	return slowest;
}

static bool fill_outlook(struct outlook *outlook, struct forecast *forecast,
                         const struct pass *pass, const struct request *request)
{
	const struct occupancy *occupancy = pass->occupancy;
	struct offer *ranking = malloc(occupancy->cluster.class_count * sizeof(*ranking));
	size_t *next = malloc((occupancy->allocation_count + 1) * sizeof(*next));
	size_t first[FORECAST_STEPS + 1];
	struct prospect prospect;
	const bool ready =
		prospect_init(&prospect, occupancy, &request->kind->demand) == OUTCOME_OK &&
		ranking && next;

	if (ready) {
		rank_prefixes(outlook, pass, request, ranking);
		chain_by_step(pass, forecast->step_count, first, next);
		for (size_t step = 0; step <= forecast->step_count; step++) {
			for (size_t i = first[step]; i != SIZE_MAX; i = next[i])
				end_job(outlook, &prospect, &occupancy->allocations[i],
				        pass->now_seconds);
			if (step < forecast->step_count)
				record_step(outlook, &prospect, step);
		}
		record_capacity(outlook, &prospect);
		outlook->allocation_count = occupancy->allocation_count;
		forecast->effort += occupancy->allocation_count +
		                    occupancy->cluster.class_count * forecast->step_count +
		                    (prospect.loads ? occupancy->cluster.node_count : 0);
	}
	prospect_release(&prospect);
	free(next);
	free(ranking);
	return ready;
}

struct outlook *forecast_outlook(struct forecast *forecast, struct pass *pass,
                                 const struct request *request)
{
	const size_t index = request->kind->index;
	struct outlook *outlook =
		index < forecast->outlook_count ? forecast->outlooks[index] : NULL;

	const double least_speed = least_speed_of(pass, request);
	const bool suits = outlook && outlook->least_speed == least_speed;

	if (forecast->effort > MOST_EFFORT ||
	    (suits && outlook->allocation_count == pass->occupancy->allocation_count))
		return suits ? outlook : NULL;
	if (!GROW(forecast->outlooks, forecast->outlook_capacity, index))
		goto no_memory;
	while (forecast->outlook_count <= index)
		forecast->outlooks[forecast->outlook_count++] = NULL;
	if (!outlook) {
		outlook = forecast->outlooks[index] =
			malloc(sizeof(*outlook) +
		               pass->occupancy->cluster.class_count * sizeof(struct class_prefix));
		if (!outlook ||
		    !(outlook->rivalry = forecast_rivalry(forecast, pass, request->job->allowed)))
			goto no_memory;
	}
	outlook->least_speed = least_speed;
	if (fill_outlook(outlook, forecast, pass, request))
		return outlook;
no_memory:
	pass->out_of_memory = true;
	return NULL;
}
