/* bound.c - a score that no plan can get below
 *
 * By a deadline T each node can do only so much work. Pouring the batch into the cheapest nodes
 * first costs pour(T), and no plan that ends by T costs less. As pour() only falls with T, a
 * plan that ends between T1 and T2 costs at least pour(T2) + price * T1. The bound is the least
 * of these over stretches that cover all time, and is sharpened by halving the weakest stretch.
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

static struct bound sharpen(struct relaxation *relaxation, struct stretch *stretches,
                            size_t most_stretches)
{
	const double time_watts = relaxation->problem->time_watts;
	struct stretch *weakest = stretches;

	*weakest = (struct stretch){ relaxation->least_seconds, relaxation->ample_seconds,
		                     relaxation_pour(relaxation, INFINITY) };
	for (size_t count = 1; count < most_stretches &&
	                       weakest->from_seconds * (1 + LENIENCE) < weakest->to_seconds;) {
		const double middle = sqrt(weakest->from_seconds) * sqrt(weakest->to_seconds);

		stretches[count++] = (struct stretch){ weakest->from_seconds, middle,
			                               relaxation_pour(relaxation, middle) };
		weakest->from_seconds = middle;
		weakest = weakest_of(stretches, count, time_watts);
	}
	return (struct bound){
		/* Where the divisible optimum is the answer, halving only approaches it. */
		.joules =
			greater(floor_of(weakest, time_watts).joules, relaxation->divisible_joules),
		.soonest_seconds = weakest->from_seconds,
		.deadline_seconds = weakest->to_seconds * (1 + 2 * LENIENCE),
	};
}

static enum outcome relax(struct bound *bound, const struct problem *problem, double node_cpus)
{
	struct arena arena = { 0 };
	struct relaxation relaxation;
	struct stretch *stretches = NULL;
	size_t count = 1 + FEWEST_HALVINGS;

	if (relaxation_build(&relaxation, problem, node_cpus, &arena) == OUTCOME_OK) {
		const size_t affordable = POOL_VISIT_BUDGET / more(relaxation.pool_count, 1);

		count += fewer(fewer(4 * problem->task_count, affordable), MOST_HALVINGS);
		stretches = ARENA_ARRAY(&arena, struct stretch, count);
	}
	if (stretches)
		*bound = sharpen(&relaxation, stretches, count);
	arena_release(&arena);
	return stretches ? OUTCOME_OK : OUTCOME_NO_MEMORY;
}

/* Whether there is a choice in how many CPUs to count a whole node as. */
static bool node_size_matters(const struct problem *problem)
{
	if (problem->work.unit == WORK_PER_NODE || problem->scopes.size_count == 1)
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

	for (size_t i = 0; i < size_count; i++) {
		const double part = (double)i / (NODE_SIZES_TRIED - 1);
		struct bound another;

		if (relax(&another, problem, smallest + (largest - smallest) * part * part) !=
		    OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
		if (i == 0 || another.joules > bound->joules)
			*bound = another;
	}
	return OUTCOME_OK;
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
