/* bound.c - a score that no plan can get below
 *
 * By a deadline T each node can do only so much work. Pouring the batch into the cheapest nodes
 * first costs pour(T), and no plan that ends by T costs less. As pour() only falls with T, a
 * plan that ends between T1 and T2 costs at least pour(T2) + price * T1. The bound is the least
 * of these over stretches that cover all time, and is sharpened by halving the weakest stretch.
 */

#include "core/plan/bound.h"

#include <math.h>

#include "core/plan/keyed.h"

enum {
	MOST_TIERS = 16,
	FEWEST_HALVINGS = 24,
	MOST_HALVINGS = 600,
	POOL_VISIT_BUDGET = 100000,
};

/* Slack that keeps rounding from ever raising the bound. */
#define LENIENCE 1e-10

/* Nodes that are alike for the purpose. */
struct pool {
	double joules_per_work;
	double speed; /* of one node, in units of work a second */
	double ready_seconds;
	size_t count;
	size_t tier;
};

struct relaxation {
	const struct problem *problem;
	struct pool *pools; /* cheapest first */
	size_t pool_count;
	/* The rest is for serial batches, where the sizes of jobs limit what a node can take. */
	double tier_speeds[MOST_TIERS]; /* rising; no pool is faster than its tier */
	size_t tier_count;
	double *work_from; /* of each task and all shorter ones, and a last 0 */
	double grain;      /* what every task's work is a multiple of, or 0 */
};

struct stretch {
	double from_seconds;
	double to_seconds;
	double poured_joules; /* by to_seconds */
};

static struct pool pool_of(const struct problem *problem, const struct rank *rank)
{
	const struct host *host = &problem->hosts[rank->node];
	struct pool pool = { rank->joules_per_work, host->speed, host_ready_seconds(host), 1, 0 };

	if (problem->work.unit == WORK_PER_CPU) {
		pool.speed *= host->cpus;
		/* Beside a booking there may be free CPUs, on a node that is awake anyway. */
		pool.ready_seconds = host->wake_seconds;
		if (host->booked_seconds > 0)
			pool.joules_per_work = host->extra_watts / pool.speed;
	}
	return pool;
}

static enum outcome gather_pools(struct relaxation *relaxation, struct keyed *order)
{
	const struct problem *problem = relaxation->problem;
	const struct ranking *ranking = problem->refined_ranking;
	struct pool *last = NULL;

	for (uint32_t i = 0; i < ranking->count; i++)
		order[i] =
			(struct keyed){ pool_of(problem, &ranking->ranks[i]).joules_per_work, i };
	if (keyed_sort(order, ranking->count) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	for (size_t i = 0; i < ranking->count; i++) {
		const struct pool pool = pool_of(problem, &ranking->ranks[order[i].index]);

		if (last && last->joules_per_work == pool.joules_per_work &&
		    last->speed == pool.speed && last->ready_seconds == pool.ready_seconds) {
			last->count++;
		} else {
			last = &relaxation->pools[relaxation->pool_count++];
			*last = pool;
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
		order[i] = (struct keyed){ relaxation->pools[i].speed, i };
	if (keyed_sort(order, count) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	for (size_t i = 1; i < count; i++)
		speed_count += order[i].key != order[i - 1].key;
	relaxation->tier_count = fewer(++speed_count, MOST_TIERS);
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

/* The least that the work can cost by the deadline, time apart; INFINITY if it cannot be done.
 * A tier and those below it can together take only the jobs that are short enough for it.
 * These limits nest, so that filling the cheapest pool first is still the best.
 */
static double pour(const struct relaxation *relaxation, double deadline_seconds)
{
	const double seconds = deadline_seconds * (1 + LENIENCE);
	const double total = relaxation->problem->work.seconds;
	double room[MOST_TIERS], left = total, joules = 0;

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
		joules += work * pool->joules_per_work;
	}
	return left > total * LENIENCE ? INFINITY : joules;
}

static double least_makespan_seconds(const struct relaxation *relaxation)
{
	const struct problem *problem = relaxation->problem;
	const struct ranking *ranking = problem->refined_ranking;
	double seconds = problem->work.seconds / ranking->ranks[ranking->count - 1].set_speed;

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

/* The exact optimum for divisible work that ends no sooner than `least_seconds`. Halving only
 * approaches this where it is the answer.
 */
static double divisible_joules(const struct relaxation *relaxation, double least_seconds)
{
	const double work = relaxation->problem->work.seconds;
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

/* By this time any one node could have done all the work. */
static double ample_seconds(const struct relaxation *relaxation)
{
	double seconds = 0;

	for (size_t i = 0; i < relaxation->pool_count; i++) {
		const struct pool *pool = &relaxation->pools[i];
		const double alone = relaxation->problem->work.seconds / pool->speed;

		seconds = greater(pool->ready_seconds + alone, seconds);
	}
	return seconds;
}

static double floor_joules(const struct stretch *stretch, double time_watts)
{
	return stretch->poured_joules + time_watts * stretch->from_seconds;
}

/* Of stretches that tie, the earliest: the search then closes in on the soonest cheap finish. */
static struct stretch *weakest_of(struct stretch *stretches, size_t count, double time_watts)
{
	struct stretch *weakest = stretches;

	for (size_t i = 1; i < count; i++) {
		const double joules = floor_joules(&stretches[i], time_watts);
		const double least = floor_joules(weakest, time_watts);

		if (joules < least ||
		    (joules == least && stretches[i].from_seconds < weakest->from_seconds))
			weakest = &stretches[i];
	}
	return weakest;
}

static void sharpen(struct bound *bound, const struct relaxation *relaxation,
                    struct stretch *stretches, size_t most_stretches)
{
	const double time_watts = relaxation->problem->time_watts;
	const double ample = greater(ample_seconds(relaxation), bound->makespan_seconds);
	struct stretch *weakest = stretches;

	*weakest = (struct stretch){ bound->makespan_seconds, ample, pour(relaxation, INFINITY) };
	for (size_t count = 1;
	     count < most_stretches && clearly_below(weakest->from_seconds, weakest->to_seconds);) {
		const double middle = sqrt(weakest->from_seconds) * sqrt(weakest->to_seconds);

		stretches[count++] =
			(struct stretch){ weakest->from_seconds, middle, pour(relaxation, middle) };
		weakest->from_seconds = middle;
		weakest = weakest_of(stretches, count, time_watts);
	}
	bound->joules = greater(floor_joules(weakest, time_watts),
	                        divisible_joules(relaxation, bound->makespan_seconds));
	bound->deadline_seconds = weakest->to_seconds * (1 + 2 * LENIENCE);
}

static enum outcome relax(struct bound *bound, const struct problem *problem, struct arena *arena)
{
	const size_t node_count = problem->refined_ranking->count;
	struct keyed *order = ARENA_ARRAY(arena, struct keyed, node_count);
	struct relaxation relaxation = {
		.problem = problem,
		.pools = ARENA_ARRAY(arena, struct pool, node_count),
		.work_from = ARENA_ARRAY(arena, double, problem->task_count + 1),
		.grain = common_grain(problem),
	};

	if (arena->failed || gather_pools(&relaxation, order) != OUTCOME_OK ||
	    (problem->serial && form_tiers(&relaxation, order) != OUTCOME_OK))
		return OUTCOME_NO_MEMORY;
	for (size_t i = problem->task_count; i > 0; i--)
		relaxation.work_from[i - 1] =
			relaxation.work_from[i] + problem->tasks[i - 1].work_seconds;

	const size_t affordable = POOL_VISIT_BUDGET / more(relaxation.pool_count, 1);
	const size_t halvings =
		FEWEST_HALVINGS + fewer(fewer(4 * problem->task_count, affordable), MOST_HALVINGS);
	struct stretch *stretches = ARENA_ARRAY(arena, struct stretch, halvings + 1);

	if (!stretches)
		return OUTCOME_NO_MEMORY;
	bound->makespan_seconds = least_makespan_seconds(&relaxation);
	sharpen(bound, &relaxation, stretches, halvings + 1);
	return OUTCOME_OK;
}

enum outcome bound_compute(struct bound *bound, const struct problem *problem)
{
	struct arena arena = { 0 };
	const enum outcome outcome = relax(bound, problem, &arena);

	arena_release(&arena);
	return outcome;
}

bool bound_is_met(const struct bound *bound, const struct problem *problem, struct score score,
                  double gap)
{
	const double factor = 1 + gap + 4 * LENIENCE;

	/* Where time is free, energy says nothing about it. */
	return score.joules <= bound->joules * factor &&
	       (problem->time_watts > 0 ||
	        score.makespan_seconds <= bound->deadline_seconds * factor);
}
