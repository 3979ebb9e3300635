/* tradeoff.c - trace the curve by planning with a rising price on time
 *
 * At the price where two known plans cost the same, any plan that costs less lies between them
 * and below the line that joins them.
 */

#include "core/plan/tradeoff.h"

#include <string.h>

#include "core/plan/solve.h"

enum {
	MOST_PROBES = 2 * TRADEOFF_MOST_POINTS
};

struct curve {
	struct tradeoff *tradeoff;
	bool probed[TRADEOFF_MOST_POINTS]; /* the gap after each point */
};

/* Plans with `premium_watts` added to the price of time. */
static enum outcome probe(struct problem *problem, double premium_watts,
                          struct tradeoff_point *point)
{
	problem->time_watts = problem->rest_watts + premium_watts;

	struct plan *plan = solve(problem, ALGORITHM_REFINED);

	if (!plan)
		return OUTCOME_NO_MEMORY;
	*point = (struct tradeoff_point){ plan->makespan_seconds, plan->energy_joules,
		                          nodeset_count(plan->working_set) };
	plan_destroy(plan);
	return OUTCOME_OK;
}

static bool dominates(const struct tradeoff_point *a, const struct tradeoff_point *b)
{
	return !clearly_below(b->makespan_seconds, a->makespan_seconds) &&
	       !clearly_below(b->energy_joules, a->energy_joules);
}

/* Puts the point in its place, instead of any that it makes pointless. The last point stays: it
 * is the plan that the planner would give.
 */
static void admit(struct curve *curve, struct tradeoff_point point)
{
	struct tradeoff_point *points = curve->tradeoff->points;
	const size_t count = curve->tradeoff->point_count;
	size_t place = 0, kept = 0;

	for (size_t i = 0; i < count; i++) {
		if (dominates(&points[i], &point))
			return;
	}
	if (!clearly_below(points[count - 1].energy_joules, point.energy_joules))
		return;
	while (clearly_below(points[place].makespan_seconds, point.makespan_seconds))
		place++;
	for (kept = place; dominates(&point, &points[kept]);)
		kept++;
	memmove(points + place + 1, points + kept, (count - kept) * sizeof(point));
	memmove(curve->probed + place + 1, curve->probed + kept, (count - kept) * sizeof(bool));
	points[place] = point;
	curve->probed[place] = curve->probed[place - (place > 0)] = false;
	curve->tradeoff->point_count = place + 1 + count - kept;
}

/* The unprobed gap that spans the most energy and time; the last point if there is none. */
static size_t widest_gap(const struct curve *curve)
{
	const struct tradeoff_point *points = curve->tradeoff->points;
	size_t widest = curve->tradeoff->point_count - 1;
	double widest_area = 0;

	for (size_t i = 0; i + 1 < curve->tradeoff->point_count; i++) {
		const double area = (points[i].energy_joules - points[i + 1].energy_joules) *
		                    (points[i + 1].makespan_seconds - points[i].makespan_seconds);

		if (!curve->probed[i] && area > widest_area) {
			widest = i;
			widest_area = area;
		}
	}
	return widest;
}

static enum outcome trace(struct problem *problem, struct tradeoff *tradeoff)
{
	struct curve curve = { .tradeoff = tradeoff };
	double premium_watts = problem_haste_watts(problem);

	tradeoff->point_count = 1;
	if (probe(problem, 0, &tradeoff->points[0]) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	for (size_t i = 0; i < MOST_PROBES && tradeoff->point_count < TRADEOFF_MOST_POINTS; i++) {
		struct tradeoff_point point;

		if (probe(problem, premium_watts, &point) != OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
		admit(&curve, point);

		const size_t gap = widest_gap(&curve);
		const struct tradeoff_point *sooner = &tradeoff->points[gap], *later = sooner + 1;

		if (gap == tradeoff->point_count - 1)
			break;
		curve.probed[gap] = true;
		premium_watts = (sooner->energy_joules - later->energy_joules) /
		                (later->makespan_seconds - sooner->makespan_seconds);
	}
	return OUTCOME_OK;
}

enum outcome tradeoff_explore(const struct batch *batch, struct tradeoff *tradeoff)
{
	struct problem *problem = problem_create(batch);
	const enum outcome outcome = problem ? trace(problem, tradeoff) : OUTCOME_NO_MEMORY;

	problem_destroy(problem);
	return outcome;
}
