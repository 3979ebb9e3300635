/* relaxation.c - a batch with its work made divisible, as far as a deadline allows */

#include "core/plan/relaxation.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "core/plan/keyed.h"

/* Nodes that are alike for the purpose. */
struct pool {
	double joules_per_work;
	double speed; /* of one node, in units of work a second */
	double pace;  /* at which it runs one job */
	double ready_seconds;
	double wake_joules;
	size_t count;
	size_t tier;
	double price; /* joules_per_work, with waking spread over what it can do by a deadline */
};

static const struct ranking *ranking_of(const struct relaxation *relaxation)
{
	return relaxation->problem->demands[relaxation->kind].rankings[ALGORITHM_REFINED];
}

static bool pays_for(const struct relaxation *relaxation, uint32_t node)
{
	const enum job_kind payer = relaxation->terms.payer;

	return relaxation->kind == payer ||
	       !scopes_allow(&relaxation->problem->scopes, node, payer);
}

static struct pool pool_of(const struct relaxation *relaxation, size_t rank)
{
	const struct problem *problem = relaxation->problem;
	const uint32_t node = ranking_of(relaxation)->ranks[rank].node;
	const struct node_class *class = cluster_class_of(problem->batch->cluster, node);
	const struct host *host = &problem->hosts[node];
	const struct work work = relaxation->work;
	const double speed =
		work.unit == WORK_PER_CPU
			? class->speed * greater(host->cpus, relaxation->terms.node_cpus)
			: work_speed(work, class);
	/* Beside a booking there may be room, on a node that is awake anyway. */
	const bool beside = work.unit != WORK_PER_NODE && host->booked_seconds > 0;
	const bool pays = pays_for(relaxation, node);
	const double added_watts =
		pays || !class_may_overlap(class) ? work_added_watts(work, class) : 0;

	return (struct pool){
		.joules_per_work =
			(added_watts + (beside || !pays ? 0 : host->wakeful_watts)) / speed,
		.speed = speed,
		.pace = host->speed[relaxation->kind],
		.ready_seconds = beside ? 0 : host_ready_seconds(host),
		.wake_joules = pays ? host_wake_joules(host) : 0,
		.count = 1,
	};
}

static enum outcome gather_pools(struct relaxation *relaxation, struct keyed *order)
{
	const struct ranking *ranking = ranking_of(relaxation);
	struct pool *last = NULL;

	for (uint32_t i = 0; i < ranking->count; i++)
		order[i] = (struct keyed){ pool_of(relaxation, i).joules_per_work, i };
	if (keyed_sort(order, ranking->count) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	for (size_t i = 0; i < ranking->count; i++) {
		const struct pool pool = pool_of(relaxation, order[i].index);

		if (last && last->joules_per_work == pool.joules_per_work &&
		    last->speed == pool.speed && last->pace == pool.pace &&
		    last->ready_seconds == pool.ready_seconds &&
		    last->wake_joules == pool.wake_joules) {
			last->count++;
		} else {
			last = &relaxation->pools[relaxation->pool_count++];
			*last = pool;
			last->price = pool.joules_per_work;
			relaxation->any_asleep |= pool.wake_joules > 0;
		}
	}
	return OUTCOME_OK;
}

/* One tier for each speed, or for a run of them where there are too many. */
static enum outcome form_tiers(struct relaxation *relaxation, struct keyed *order)
{
	const size_t count = relaxation->pool_count;
	size_t speed_count = 0, seen = 0;

	for (uint32_t i = 0; i < count; i++)
		order[i] = (struct keyed){ relaxation->pools[i].pace, i };
	if (keyed_sort(order, count) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	for (size_t i = 1; i < count; i++)
		speed_count += order[i].key != order[i - 1].key;
	relaxation->tier_count = fewer(++speed_count, RELAXATION_MOST_TIERS);
	for (size_t i = 0; i < count; i++) {
		seen += i > 0 && order[i].key != order[i - 1].key;

		const size_t tier = seen * relaxation->tier_count / speed_count;

		relaxation->pools[order[i].index].tier = tier;
		relaxation->tier_speeds[tier] = order[i].key;
	}
	return OUTCOME_OK;
}

static double common_grain(const struct problem *problem)
{
	uint64_t grain = 0;

	for (size_t i = 0; i < problem->task_count; i++) {
		const double work = problem->tasks[i].work_seconds;

		if (work > 0x1p53 || work != (double)(uint64_t)work)
			return 0;
		for (uint64_t rest = (uint64_t)work; rest > 0 && grain != 1;) {
			const uint64_t remainder = grain % rest;

			grain = rest;
			rest = remainder;
		}
	}
	return (double)grain;
}

/* How many of the shortest tasks fit into so much work. */
static size_t most_tasks_within(const struct relaxation *relaxation, double work)
{
	size_t low = 0, high = relaxation->problem->task_count;

	while (low < high) {
		const size_t middle = low + (high - low) / 2;

		if (relaxation->work_from[middle] > work)
			low = middle + 1;
		else
			high = middle;
	}
	return relaxation->problem->task_count - low;
}

static double pool_capacity(const struct relaxation *relaxation, const struct pool *pool,
                            double deadline_seconds)
{
	const size_t task_count = relaxation->problem->task_count;
	double each = greater(deadline_seconds - pool->ready_seconds, 0) * pool->speed;

	if (!relaxation->problem->serial)
		return each * (double)pool->count;
	if (relaxation->grain > 0)
		each = floor(each / relaxation->grain) * relaxation->grain;

	/* A node holds no more jobs than it could of the shortest; at best they are the longest. */
	const size_t held = most_tasks_within(relaxation, each) * pool->count;
	const double longest =
		relaxation->work_from[0] - relaxation->work_from[fewer(held, task_count)];

	return lesser(each * (double)pool->count, longest);
}

static int compare_prices(const void *a, const void *b)
{
	const struct pool *left = a, *right = b;

	return (left->price > right->price) - (left->price < right->price);
}

static void reprice(struct relaxation *relaxation, double deadline_seconds)
{
	for (size_t i = 0; i < relaxation->pool_count; i++) {
		struct pool *pool = &relaxation->pools[i];
		const double work = lesser((deadline_seconds - pool->ready_seconds) * pool->speed,
		                           relaxation->work_from[0]);

		pool->price = lesser(
			pool->joules_per_work + (work > 0 ? pool->wake_joules / work : 0), DBL_MAX);
	}
	qsort(relaxation->pools, relaxation->pool_count, sizeof(struct pool), compare_prices);
}

/* A tier and those below it can together take only the jobs that are short enough for it.
 * These limits nest, so that filling the cheapest pool first is still the best.
 */
double relaxation_pour(struct relaxation *relaxation, double deadline_seconds)
{
	const double seconds = deadline_seconds * (1 + LENIENCE);
	const double total = relaxation->work_from[0];
	double room[RELAXATION_MOST_TIERS], left = total, joules = 0;

	if (relaxation->any_asleep)
		reprice(relaxation, seconds);

	for (size_t tier = 0; tier < relaxation->tier_count; tier++)
		room[tier] = relaxation->work_from[problem_next_within(
			relaxation->problem, 0, seconds * relaxation->tier_speeds[tier])];
	for (size_t i = 0; i < relaxation->pool_count && left > total * LENIENCE; i++) {
		const struct pool *pool = &relaxation->pools[i];
		double work = lesser(pool_capacity(relaxation, pool, seconds), left);

		for (size_t tier = pool->tier; tier < relaxation->tier_count; tier++)
			work = lesser(room[tier], work);
		for (size_t tier = pool->tier; tier < relaxation->tier_count; tier++)
			room[tier] -= work;
		left -= work;
		joules += work * pool->price;
	}
	return left > total * LENIENCE ? INFINITY : joules;
}

static double least_makespan_seconds(const struct relaxation *relaxation)
{
	const struct problem *problem = relaxation->problem;
	const struct ranking *ranking = ranking_of(relaxation);
	double speed = 0;

	for (size_t i = 0; i < relaxation->pool_count; i++)
		speed += relaxation->pools[i].speed * (double)relaxation->pools[i].count;

	double seconds = relaxation->work_from[0] / speed;

	for (size_t i = 0; i < problem->task_count; i++) {
		const struct task *task = &problem->tasks[i];

		seconds = greater(task->work_seconds / problem_scope(problem, task)->top_speed,
		                  seconds);
	}
	/* Of the k * nodes + 1 longest jobs, some node runs k + 1. */
	for (size_t k = 1; problem->serial && k * ranking->count < problem->task_count; k++) {
		const size_t last = k * ranking->count;
		const double work =
			relaxation->work_from[last - k] - relaxation->work_from[last + 1];

		seconds = greater(work / relaxation->tier_speeds[relaxation->tier_count - 1],
		                  seconds);
	}
	return seconds;
}

/* Tries each count of cheapest pools, all working until the same moment. */
static double divisible_joules(const struct relaxation *relaxation, double least_seconds)
{
	const double work = relaxation->work_from[0];
	double speed = 0, watts = relaxation->problem->time_watts, least = INFINITY;

	for (size_t i = 0; i < relaxation->pool_count; i++) {
		const struct pool *pool = &relaxation->pools[i];
		const double pool_speed = pool->speed * (double)pool->count;
		const double left = work - speed * least_seconds;

		if (pool_speed * least_seconds >= left)
			return lesser(watts * least_seconds + left * pool->joules_per_work, least);
		speed += pool_speed;
		watts += pool_speed * pool->joules_per_work;
		least = lesser(watts * work / speed, least);
	}
	return least;
}

static double ample_seconds(const struct relaxation *relaxation)
{
	double seconds = 0;

	for (size_t i = 0; i < relaxation->pool_count; i++) {
		const struct pool *pool = &relaxation->pools[i];
		const double alone = relaxation->work_from[0] / pool->speed;

		seconds = greater(pool->ready_seconds + alone, seconds);
	}
	return seconds;
}

static void total_work(struct relaxation *relaxation)
{
	const struct problem *problem = relaxation->problem;

	for (size_t i = problem->task_count; i > 0; i--) {
		const struct task *task = &problem->tasks[i - 1];

		relaxation->work_from[i - 1] = relaxation->work_from[i];
		if (problem_kind(problem, task) != relaxation->kind)
			continue;
		relaxation->work_from[i - 1] +=
			problem_task_work(problem, task, relaxation->terms.node_cpus);
		if (relaxation->kind == JOB_WITH_GPUS)
			relaxation->work.cpus_per_gpu =
				lesser((double)problem_least_cpus(problem, task) * GPU_PARTS /
			                       problem_scope(problem, task)->gpu_parts,
			               relaxation->work.cpus_per_gpu);
	}
}

enum outcome relaxation_build(struct relaxation *relaxation, const struct problem *problem,
                              enum job_kind kind, struct relaxation_terms terms,
                              struct arena *arena)
{
	const size_t node_count = problem->demands[kind].rankings[ALGORITHM_REFINED]->count;
	struct keyed *order = ARENA_ARRAY(arena, struct keyed, node_count);

	*relaxation = (struct relaxation){
		.problem = problem,
		.kind = kind,
		.terms = terms,
		.work = problem->demands[kind].work,
		.pools = ARENA_ARRAY(arena, struct pool, node_count),
		.work_from = ARENA_ARRAY(arena, double, problem->task_count + 1),
		.grain = problem->serial ? common_grain(problem) : 0,
	};
	if (arena->failed)
		return OUTCOME_NO_MEMORY;
	total_work(relaxation);
	if (gather_pools(relaxation, order) != OUTCOME_OK ||
	    form_tiers(relaxation, order) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	relaxation->least_seconds = least_makespan_seconds(relaxation);
	relaxation->ample_seconds = greater(ample_seconds(relaxation), relaxation->least_seconds);
	relaxation->divisible_joules = divisible_joules(relaxation, relaxation->least_seconds);
	return OUTCOME_OK;
}
