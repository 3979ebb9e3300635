/* bound.c - a score that no plan can get below
 *
 * By a deadline T each node can do only so much work. Pouring the batch into the cheapest nodes
 * first costs pour(T), and no plan that ends by T costs less. As pour() only falls with T, a
 * plan that ends between T1 and T2 costs at least pour(T2) + price * T1. The bound is the least
 * of these over stretches that cover all time, and is sharpened by halving the weakest stretch.
 * Tasks with GPUs and those without are poured apart, and their costs added.
 */

#include "core/plan/bound.h"

#include <math.h>

#include "core/plan/relaxation.h"

enum {
	FEWEST_HALVINGS = 40,
	MOST_HALVINGS = 600,
	POOL_VISIT_BUDGET = 100000,
	NODE_SIZES_TRIED = 7,
};

struct stretch {
	double from_seconds;
	double to_seconds;
	double poured_joules; /* by to_seconds */
};

/* One for each kind of task that the batch has. */
struct relaxations {
	struct relaxation each[JOB_KIND_COUNT];
	size_t count;
};

static double pour(struct relaxations *relaxations, double deadline_seconds)
{
	double joules = 0;

	for (size_t i = 0; i < relaxations->count; i++)
		joules += relaxation_pour(&relaxations->each[i], deadline_seconds);
	return joules;
}

static struct score floor_of(const struct stretch *stretch, double time_watts)
{
	return (struct score){ stretch->poured_joules + time_watts * stretch->from_seconds,
		               stretch->from_seconds };
}

/* Of stretches that tie, the earliest: the search then closes in on the soonest cheap finish. */
static struct stretch *weakest_of(struct stretch *stretches, size_t count, double time_watts)
{
	struct stretch *weakest = stretches;

	for (size_t i = 1; i < count; i++) {
		if (score_beats(floor_of(&stretches[i], time_watts), floor_of(weakest, time_watts)))
			weakest = &stretches[i];
	}
	return weakest;
}

static struct bound sharpen(struct relaxations *relaxations, struct stretch *stretches,
                            size_t most_stretches)
{
	const double time_watts = relaxations->each[0].problem->time_watts;
	struct stretch *weakest = stretches;
	double divisible_joules = 0;

	*weakest = (struct stretch){ 0, 0, pour(relaxations, INFINITY) };
	for (size_t i = 0; i < relaxations->count; i++) {
		const struct relaxation *relaxation = &relaxations->each[i];

		weakest->from_seconds = greater(relaxation->least_seconds, weakest->from_seconds);
		weakest->to_seconds = greater(relaxation->ample_seconds, weakest->to_seconds);
		divisible_joules = greater(relaxation->divisible_joules, divisible_joules);
	}
	for (size_t count = 1; count < most_stretches &&
	                       weakest->from_seconds * (1 + LENIENCE) < weakest->to_seconds;) {
		const double middle = sqrt(weakest->from_seconds) * sqrt(weakest->to_seconds);

		stretches[count++] = (struct stretch){ weakest->from_seconds, middle,
			                               pour(relaxations, middle) };
		weakest->from_seconds = middle;
		weakest = weakest_of(stretches, count, time_watts);
	}
	return (struct bound){
		/* Where the divisible optimum is the answer, halving only approaches it. */
		.joules = greater(floor_of(weakest, time_watts).joules, divisible_joules),
		.soonest_seconds = weakest->from_seconds,
		.deadline_seconds = weakest->to_seconds * (1 + 2 * LENIENCE),
	};
}

/* Raises the bound, if these terms give a higher one. */
static enum outcome relax(struct bound *bound, const struct problem *problem,
                          struct relaxation_terms terms, struct arena *arena)
{
	struct relaxations relaxations = { .count = 0 };
	size_t pool_count = 0;

	for (enum job_kind kind = 0; kind < JOB_KIND_COUNT; kind++) {
		struct relaxation *relaxation = &relaxations.each[relaxations.count];

		if (!problem_has(problem, kind))
			continue;
		if (relaxation_build(relaxation, problem, kind, terms, arena) != OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
		pool_count += relaxation->pool_count;
		relaxations.count++;
	}

	const size_t affordable = POOL_VISIT_BUDGET / more(pool_count, 1);
	const size_t count = 1 + FEWEST_HALVINGS +
	                     fewer(fewer(4 * problem->task_count, affordable), MOST_HALVINGS);
	struct stretch *stretches = ARENA_ARRAY(arena, struct stretch, count);

	if (!stretches)
		return OUTCOME_NO_MEMORY;

	const struct bound another = sharpen(&relaxations, stretches, count);

	if (bound->joules < 0 || another.joules > bound->joules)
		*bound = another;
	return OUTCOME_OK;
}

/* Whether there is a choice in how many CPUs to count a whole node as. */
static bool node_size_matters(const struct problem *problem)
{
	if (problem->demands[JOB_WITHOUT_GPUS].work.unit == WORK_PER_NODE ||
	    problem->scopes.size_count == 1)
		return false;
	for (size_t i = 0; i < problem->task_count; i++) {
		if (problem->tasks[i].shape.cpus == 0)
			return true;
	}
	return false;
}

enum outcome bound_compute(struct bound *bound, const struct problem *problem)
{
	const struct scopes *scopes = &problem->scopes;
	const double smallest = scopes->sizes[0], largest = scopes->sizes[scopes->size_count - 1];
	const size_t size_count = node_size_matters(problem) ? NODE_SIZES_TRIED : 1;
	enum outcome outcome = OUTCOME_OK;

	*bound = (struct bound){ .joules = -1 };
	for (size_t i = 0; i < size_count * JOB_KIND_COUNT && outcome == OUTCOME_OK; i++) {
		const double part = (double)(i % size_count) / (NODE_SIZES_TRIED - 1);
		const struct relaxation_terms terms = {
			.node_cpus = smallest + (largest - smallest) * part * part,
			.payer = (enum job_kind)(i / size_count),
		};
		struct arena arena = { 0 };

		if (problem_has(problem, terms.payer))
			outcome = relax(bound, problem, terms, &arena);
		arena_release(&arena);
	}
	return outcome;
}

bool bound_is_met(const struct bound *bound, const struct problem *problem, struct score score,
                  double gap)
{
	const double factor = 1 + gap + 4 * LENIENCE;

	/* Where time is free, energy says nothing about it. */
	return score.joules <= bound->joules * factor &&
	       (problem->time_watts > 0 ||
	        score.makespan_seconds <= bound->soonest_seconds * factor);
}
