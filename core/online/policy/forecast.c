/* forecast.c - running jobs' expected ends, summed by step and class */

#include "core/online/policy/forecast.h"

#include <float.h>
#include <math.h>

#include "core/array.h"
#include "core/online/policy/job_cost.h"

enum {
	MOST_EFFORT = 500 * 1000 /* a few milliseconds */
};

/* A job whose run time is only guessed may well end after this part of what it has left. */
static const double EARLY_FRACTION = 0.1;

/* A job that has lasted is likely to go on for this many times as long, whatever was guessed. */
static const double LASTING_FACTOR = 3;

/* With many jobs running, an outlook is kept for a while, or until this part of them are new. */
static const double MANY_JOBS = 512, STALE_SECONDS = 300, STALE_FRACTION = 1.0 / 32;

void forecast_end_pass(struct forecast *forecast, const struct pass *pass)
{
	while (forecast->outlook_count)
		free(forecast->outlooks[--forecast->outlook_count]);
	if (forecast->pooled) {
		forecast->pooled->is_carried = true;
		forecast->pooled->backlog = (struct backlog){ 0 };
	}
	forecast->effort = 0;
	forecast->start_count += pass->started_count;
}

void forecast_release(struct forecast *forecast)
{
	free(forecast->outlooks);
	free(forecast->pooled);
}

/* The steps are the doubles with one bit of fraction, so a time's own bits count them. */
size_t forecast_step_of(double seconds)
{
	const union {
		double seconds;
		uint64_t bits;
	} time = { seconds }, first = { 1 };

	if (seconds <= 1)
		return seconds > 0;
	if (!(seconds <= forecast_step_seconds(FORECAST_STEPS - 1)))
		return FORECAST_STEPS;
	return 2 + (size_t)((time.bits - first.bits - 1) >> (DBL_MANT_DIG - 2));
}

/* A job does not wait for nodes that are too slow for it, or whose GPUs it would strand. */
static bool may_wait_for(const struct outlook *outlook, const struct cluster *cluster,
                         const struct request *request, uint32_t class_index)
{
	const struct node_class *class = &cluster->classes[class_index];

	if (request_speed(request, cluster, class_index) < outlook->least_speed)
		return false;
	return !class->gpus || request->kind->has_gpus ||
	       demand_footprint(&request->kind->demand, cluster, class_index, 1).cpus +
	                       class->gpus <=
	               class->cpus;
}

/* An outlook, while running jobs are ended one by one. Each prefix counts its own class alone. */
struct tally {
	struct prospect prospect;
	struct class_prefix **prefix_of; /* by class; NULL for one that is left out */
	double now_seconds;
	bool has_gpus; /* the kind of job that it is for */
};

static void rank_prefixes(struct outlook *outlook, struct tally *tally,
                          const struct request *request, struct offer *ranking)
{
	const struct occupancy *occupancy = tally->prospect.occupancy;

	outlook->prefix_count = 0;
	for (uint32_t i = 0; i < occupancy->cluster.class_count; i++) {
		tally->prefix_of[i] = NULL;
		if (may_wait_for(outlook, &occupancy->cluster, request, i))
			ranking[outlook->prefix_count++] = job_cost_empty_offer(occupancy, i);
	}
	job_cost_rank(occupancy, request, ranking, outlook->prefix_count);
	for (size_t i = 0; i < outlook->prefix_count; i++) {
		const uint32_t class_index = ranking[i].class_index;
		const double units = (double)tally->prospect.class_units[class_index];

		outlook->prefixes[i] = (struct class_prefix){ .offer = ranking[i],
			                                      .capacity_units = units,
			                                      .soonest_seconds = INFINITY,
			                                      .units = { (int64_t)units } };
		tally->prefix_of[class_index] = &outlook->prefixes[i];
	}
}

/* Among jobs with GPUs, one with no limit may end at any moment. */
static double early_seconds_of(const struct tally *tally, const struct allocation *allocation)
{
	const double seconds = allocation_remaining_seconds(allocation, tally->now_seconds);

	if (allocation->job.end_is_stated)
		return seconds;
	return tally->has_gpus && isinf(allocation->job.limit_end_seconds)
	               ? 0
	               : EARLY_FRACTION * seconds;
}

static size_t end_step_of(const struct allocation *allocation, double now_seconds)
{
	const struct running_job *job = &allocation->job;
	const double seconds = allocation_remaining_seconds(allocation, now_seconds);
	const double lasting_seconds = lesser(LASTING_FACTOR * (now_seconds - job->start_seconds),
	                                      job->limit_end_seconds - now_seconds);

	return forecast_step_of(job->end_is_stated ? seconds : greater(seconds, lasting_seconds));
}

static void gain(struct class_prefix *prefix, double units, size_t step, double early_seconds)
{
	if (!prefix)
		return;
	if (step < FORECAST_STEPS)
		prefix->units[step] += (int64_t)units;
	prefix->capacity_units += units;
	prefix->soonest_seconds = lesser(prefix->soonest_seconds, early_seconds);
}

/* Where any CPU will do, a job frees just its own. */
static void end_pooled_job(struct tally *tally, const struct allocation *allocation)
{
	const double early_seconds = early_seconds_of(tally, allocation);
	const size_t step = end_step_of(allocation, tally->now_seconds);

	for (size_t i = 0; i < allocation->class_share_count; i++)
		gain(tally->prefix_of[allocation->class_shares[i].class_index],
		     (double)allocation->class_shares[i].cpus, step, early_seconds);
}

static void end_job(struct tally *tally, const struct allocation *allocation, size_t step)
{
	const uint64_t all_units = tally->prospect.units;

	prospect_end_job(&tally->prospect, allocation);
	if (tally->prospect.units == all_units)
		return;

	const double early_seconds = early_seconds_of(tally, allocation);

	for (size_t i = 0; i < allocation->class_share_count; i++) {
		const uint32_t class_index = allocation->class_shares[i].class_index;
		const double units = (double)tally->prospect.class_units[class_index];
		struct class_prefix *prefix = tally->prefix_of[class_index];

		if (prefix)
			gain(prefix, units - prefix->capacity_units, step, early_seconds);
	}
}

/* What a job frees depends on those that have left its nodes before it, unless any CPU will do.
 * Returns false without memory.
 */
static bool end_jobs(struct tally *tally)
{
	const struct occupancy *occupancy = tally->prospect.occupancy;

	if (!tally->prospect.loads) {
		for (size_t i = 0; i < occupancy->allocation_count; i++)
			end_pooled_job(tally, &occupancy->allocations[i]);
		return true;
	}

	/* A chain for each step, of indices plus one. */
	size_t first[FORECAST_STEPS + 1] = { 0 };
	size_t *next = malloc((occupancy->allocation_count + 1) * sizeof(*next));

	if (!next)
		return false;
	for (size_t i = 0; i < occupancy->allocation_count; i++) {
		const size_t step = end_step_of(&occupancy->allocations[i], tally->now_seconds);

		next[i] = first[step];
		first[step] = i + 1;
	}
	for (size_t step = 0; step <= FORECAST_STEPS; step++) {
		for (size_t link = first[step]; link; link = next[link - 1])
			end_job(tally, &occupancy->allocations[link - 1], step);
	}
	free(next);
	return true;
}

/* From what each class gains in each step to what it and the cheaper ones have by then. */
static void add_up_steps(struct outlook *outlook)
{
	for (size_t i = 0; i < outlook->prefix_count; i++) {
		int64_t *units = outlook->prefixes[i].units, so_far = 0;

		for (size_t step = 0; step < FORECAST_STEPS; step++) {
			so_far += units[step];
			units[step] = so_far + (i ? outlook->prefixes[i - 1].units[step] : 0);
		}
	}
}

/* With every job ended, each prefix holds its own class's capacity. Those with none are dropped. */
static void record_capacity(struct outlook *outlook, const struct prospect *prospect)
{
	const struct demand *demand = &prospect->demand;
	double units = 0, cpus = 0, taken_cpus = 0, least_cpus = INFINITY,
	       soonest_seconds = INFINITY;
	size_t kept = 0;

	for (size_t i = 0; i < outlook->prefix_count; i++) {
		struct class_prefix *prefix = &outlook->prefixes[i];
		const uint32_t class_index = prefix->offer.class_index;
		const struct node_class *class = &prospect->occupancy->cluster.classes[class_index];
		const double class_units = prefix->capacity_units;

		if (class_units == 0)
			continue;

		const struct footprint footprint =
			demand_footprint(demand, &prospect->occupancy->cluster, class_index, 1);

		units += class_units;
		cpus += class_units / footprint.units *
		        (demand->node_cpus == DEMAND_ANY_CPUS ? 1 : class->cpus);
		taken_cpus +=
			class_units / footprint.units * footprint_cpus_kept(&footprint, class);
		soonest_seconds = lesser(soonest_seconds, prefix->soonest_seconds);
		least_cpus = lesser(least_cpus, (double)footprint.cpus / footprint.units);

		prefix->capacity_units = units;
		prefix->least_unit_cpus = least_cpus;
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
static double least_speed_of(const struct cluster *cluster, const struct request *request,
                             double speed)
{
	const double least_speed = lesser(request->job->least_speed, speed);
	double slowest = INFINITY;

	for (uint32_t i = 0; i < cluster->class_count; i++) {
		if (request_speed(request, cluster, i) >= least_speed)
			slowest = lesser(slowest, request_speed(request, cluster, i));
	}
	return slowest;
}

static double busy_cpus_of(const struct tally *tally)
{
	const struct occupancy *occupancy = tally->prospect.occupancy;
	const struct nodeset *allowed = tally->prospect.demand.allowed;
	const struct cluster *cluster = &occupancy->cluster;
	double cpus = 0;

	for (uint32_t i = 0; !tally->prospect.loads && i < cluster->class_count; i++) {
		if (tally->prefix_of[i])
			cpus += (double)(occupancy->classes[i].usable_count *
			                         cluster->classes[i].cpus -
			                 class_free_cpus(&occupancy->classes[i]));
	}
	for (size_t node = 0; tally->prospect.loads && node < cluster->node_count; node++) {
		const struct load load = occupancy->loads[node];

		if (tally->prefix_of[cluster->nodes[node].class_index] &&
		    nodeset_has(allowed, node))
			cpus += footprint_cpus_kept(
				&(struct footprint){ 1, (uint32_t)load.cpus, load.extras },
				cluster_class_of(cluster, node));
	}
	return cpus;
}

static bool fill_outlook(struct outlook *outlook, struct forecast *forecast,
                         const struct pass *pass, const struct request *request, double least_speed)
{
	const struct occupancy *occupancy = pass->occupancy;
	struct offer *ranking = malloc(occupancy->cluster.class_count * sizeof(*ranking));
	struct tally tally = {
		.prefix_of = malloc(occupancy->cluster.class_count * sizeof(struct class_prefix *)),
		.now_seconds = pass->now_seconds,
		.has_gpus = request->kind->has_gpus,
	};
	bool ready =
		prospect_init(&tally.prospect, occupancy, &request->kind->demand) == OUTCOME_OK &&
		ranking && tally.prefix_of;

	if (ready) {
		outlook->least_speed = least_speed;
		rank_prefixes(outlook, &tally, request, ranking);
		outlook->busy_cpus = busy_cpus_of(&tally);
		ready = end_jobs(&tally);
	}
	if (ready) {
		add_up_steps(outlook);
		record_capacity(outlook, &tally.prospect);
		outlook->is_carried = false;
		outlook->made_seconds = pass->now_seconds;
		outlook->start_count = forecast->start_count + pass->started_count;
		forecast->effort += occupancy->allocation_count +
		                    occupancy->cluster.class_count * FORECAST_STEPS +
		                    (tally.prospect.loads ? occupancy->cluster.node_count : 0);
	}
	prospect_release(&tally.prospect);
	free(tally.prefix_of);
	free(ranking);
	return ready;
}

/* Where the kind's outlook is kept; NULL without memory. */
static struct outlook **place_of(struct forecast *forecast, const struct kind *kind)
{
	if (!kind->candidates)
		return &forecast->pooled;
	if (!GROW(forecast->outlooks, forecast->outlook_capacity, kind->index))
		return NULL;
	while (forecast->outlook_count <= kind->index)
		forecast->outlooks[forecast->outlook_count++] = NULL;
	return &forecast->outlooks[kind->index];
}

/* Moves a pooled outlook to the room that is free now, if it is fresh enough for that to do. */
static bool carry_over(struct outlook *outlook, const struct pass *pass, size_t new_job_count)
{
	const struct occupancy *occupancy = pass->occupancy;
	const double age_seconds = pass->now_seconds - outlook->made_seconds;
	const double job_count = (double)occupancy->allocation_count;
	int64_t free_units = 0;

	if (job_count < MANY_JOBS || occupancy->stated_count || age_seconds < 0 ||
	    age_seconds > STALE_SECONDS || (double)new_job_count > STALE_FRACTION * job_count)
		return false;
	for (struct class_prefix *prefix = outlook->prefixes;
	     prefix < outlook->prefixes + outlook->prefix_count; prefix++) {
		free_units +=
			(int64_t)class_free_cpus(&occupancy->classes[prefix->offer.class_index]);

		const int64_t gained_units = free_units - prefix->units[0];

		for (size_t step = 0; gained_units != 0 && step < FORECAST_STEPS; step++)
			prefix->units[step] += gained_units;
		outlook->busy_cpus = prefix->capacity_cpus - (double)free_units;
	}
	return true;
}

static bool is_current(struct outlook *outlook, const struct forecast *forecast,
                       const struct pass *pass)
{
	const size_t new_job_count =
		forecast->start_count + pass->started_count - outlook->start_count;

	if (outlook == forecast->pooled && carry_over(outlook, pass, new_job_count))
		return true;
	return forecast->effort > MOST_EFFORT || (!new_job_count && !outlook->is_carried);
}

struct outlook *forecast_outlook(struct forecast *forecast, struct pass *pass,
                                 const struct request *request, double speed)
{
	const struct cluster *cluster = &pass->occupancy->cluster;
	const double least_speed = least_speed_of(cluster, request, speed);
	struct outlook **place = place_of(forecast, request->kind);

	if (place && *place && (*place)->least_speed == least_speed &&
	    is_current(*place, forecast, pass))
		return *place;
	if (place && forecast->effort > MOST_EFFORT)
		return NULL;
	if (place && !*place)
		*place = calloc(1, sizeof(**place) +
		                           cluster->class_count * sizeof(struct class_prefix));
	if (place && *place && fill_outlook(*place, forecast, pass, request, least_speed))
		return *place;
	if (place) {
		free(*place);
		*place = NULL;
	}
	pass->out_of_memory = true;
	return NULL;
}
