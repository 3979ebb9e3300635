/* anneal.c - simulated annealing by moves and swaps of tasks
 *
 * The makespan is a maximum, so that most moves leave it unchanged and teach a search nothing.
 * Here it gives way to the p-norm of the machines' end times, which every move changes, and p is
 * doubled stage by stage until the two agree. About a reference time R that is kept at the norm,
 *
 *     price * norm  =  constant + sum over machines of  price * R / p * (end / R)^p
 *
 * to first order, so a move is judged by its two machines alone. With p a power of two, the
 * arithmetic is squares and square roots, which every processor rounds alike.
 */

#include "core/plan/serial/anneal.h"

#include <math.h>

enum {
	FIRST_SQUARINGS = 2,
	STAGE_COUNT = 6,
};

/* The scale of the setbacks that are accepted, as a share of one machine's lateness. */
#define HEAT 0.08

/* Where time is free it still breaks ties: it gets this share of the score. */
#define LEAST_TIME_SHARE 1e-6

struct walk {
	const struct fleet *fleet;
	struct assignment *trial;
	struct chance *chance;
	double *costs;            /* of each machine, as it is loaded now */
	uint32_t *last_picked;    /* on each machine; the task may have left it since */
	unsigned squarings;       /* p is 2 to this power */
	double inverse_reference; /* 1 / R */
	double lateness_joules;   /* price * R / p */
	double heat_joules;       /* the scale of the setbacks that are accepted */
	unsigned distance_bits;   /* a swap's partner lies within 2 to this power in size order */
};

static double raised(double base, unsigned squarings)
{
	for (unsigned i = 0; i < squarings; i++)
		base *= base;
	return base;
}

static double machine_cost(const struct walk *walk, size_t index, struct load load)
{
	const struct machine *machine = &walk->fleet->machines[index];
	const double ratio =
		machine_end_seconds(machine, load.work_seconds) * walk->inverse_reference;

	if (load.task_count == 0)
		return 0;
	return machine_joules(machine, load) +
	       walk->lateness_joules * raised(ratio, walk->squarings);
}

/* Moves the reference time to the norm, and prices the machines anew. */
static void recentre(struct walk *walk, struct score score)
{
	const struct fleet *fleet = walk->fleet;
	const struct load *loads = walk->trial->loads;
	double sum = 0, busy_count = 0;

	for (size_t i = 0; i < fleet->count; i++) {
		if (loads[i].task_count == 0)
			continue;
		busy_count++;
		sum += raised(machine_end_seconds(&fleet->machines[i], loads[i].work_seconds) /
		                      score.makespan_seconds,
		              walk->squarings);
	}
	for (unsigned i = 0; i < walk->squarings; i++)
		sum = sqrt(sum);

	const double reference_seconds = score.makespan_seconds * sum;
	const double time_joules = greater(fleet->problem->time_watts * reference_seconds,
	                                   score.joules > 0 ? LEAST_TIME_SHARE * score.joules : 1);

	walk->inverse_reference = 1 / reference_seconds;
	walk->lateness_joules = ldexp(time_joules, -(int)walk->squarings);
	walk->heat_joules = HEAT * walk->lateness_joules / busy_count;
	for (size_t i = 0; i < fleet->count; i++)
		walk->costs[i] = machine_cost(walk, i, loads[i]);
}

/* Judges a shift of work, and of `task_count` tasks, between machines. If it is accepted, the
 * caller must make it. Each heat_joules of setback halves the odds.
 */
static bool accepts(struct walk *walk, uint32_t from, uint32_t to, double work_seconds,
                    size_t task_count)
{
	const struct load giver = walk->trial->loads[from], taker = walk->trial->loads[to];
	const double from_cost = machine_cost(
		walk, from,
		(struct load){ giver.work_seconds - work_seconds, giver.task_count - task_count });
	const double to_cost = machine_cost(
		walk, to,
		(struct load){ taker.work_seconds + work_seconds, taker.task_count + task_count });
	const double setback = from_cost + to_cost - walk->costs[from] - walk->costs[to];

	if (!(setback <= walk->heat_joules * __builtin_clz(chance_bits(walk->chance) | 1)))
		return false;
	walk->costs[from] = from_cost;
	walk->costs[to] = to_cost;
	return true;
}

static void try_move(struct walk *walk, size_t task)
{
	const struct fleet *fleet = walk->fleet;
	const uint32_t from = walk->trial->machine_of[task];
	const uint32_t to = chance_below(walk->chance, fleet->count);

	if (from != to && fleet_allows(fleet, task, to) &&
	    accepts(walk, from, to, fleet->problem->tasks[task].work_seconds, 1))
		assignment_move(walk->trial, fleet, task, to);
}

/* Tasks of nearly the same length make the fine adjustments, so near partners are favoured. */
static size_t draw_distance(struct walk *walk)
{
	return (size_t)2 << chance_below(walk->chance, walk->distance_bits);
}

static void try_swap(struct walk *walk, size_t task)
{
	const struct fleet *fleet = walk->fleet;
	const struct task *tasks = fleet->problem->tasks;
	const size_t other = task + 1 + chance_below(walk->chance, draw_distance(walk));

	if (other >= fleet->problem->task_count)
		return;

	const uint32_t from = walk->trial->machine_of[task], to = walk->trial->machine_of[other];

	if (from != to && fleet_allows(fleet, task, to) && fleet_allows(fleet, other, from) &&
	    accepts(walk, from, to, tasks[task].work_seconds - tasks[other].work_seconds, 0)) {
		assignment_move(walk->trial, fleet, task, to);
		assignment_move(walk->trial, fleet, other, from);
	}
}

/* Trades the task and another of its machine's for one that is about as long as both. */
static void try_two_for_one(struct walk *walk, size_t task)
{
	const struct fleet *fleet = walk->fleet;
	const struct task *tasks = fleet->problem->tasks;
	const uint32_t from = walk->trial->machine_of[task], mate = walk->last_picked[from];
	const double both_seconds = tasks[task].work_seconds + tasks[mate].work_seconds;

	if (mate == task || walk->trial->machine_of[mate] != from)
		return;

	const size_t distance = draw_distance(walk);
	const size_t other = problem_next_within(fleet->problem, 0, both_seconds) +
	                     chance_below(walk->chance, distance) - distance / 2;

	if (other >= fleet->problem->task_count)
		return;

	const uint32_t to = walk->trial->machine_of[other];

	if (from != to && fleet_allows(fleet, task, to) && fleet_allows(fleet, mate, to) &&
	    fleet_allows(fleet, other, from) &&
	    accepts(walk, from, to, both_seconds - tasks[other].work_seconds, 1)) {
		assignment_move(walk->trial, fleet, task, to);
		assignment_move(walk->trial, fleet, mate, to);
		assignment_move(walk->trial, fleet, other, from);
	}
}

static void sweep(struct walk *walk, size_t step_count)
{
	for (size_t step = 0; step < step_count; step++) {
		const size_t task = chance_below(walk->chance, walk->fleet->problem->task_count);

		if (step % 4 == 0)
			try_move(walk, task);
		else if (step % 4 == 1)
			try_two_for_one(walk, task);
		else
			try_swap(walk, task);
		walk->last_picked[walk->trial->machine_of[task]] = (uint32_t)task;
	}
}

static unsigned bits_in(size_t value)
{
	return (unsigned)(64 - __builtin_clzll(value | 1));
}

enum outcome anneal(struct assignment *best, struct assignment *trial, const struct fleet *fleet,
                    const struct bound *bound, struct annealing effort, struct chance *chance)
{
	const struct problem *problem = fleet->problem;
	const size_t sweep_steps = problem->task_count + fleet->count;
	const size_t sweep_count = effort.step_count / sweep_steps;
	/* The more tasks a machine has, the finer are the differences that matter. */
	const unsigned first_squarings =
		FIRST_SQUARINGS + bits_in(problem->task_count / fleet->count);
	struct arena arena = { 0 };
	struct walk walk = {
		.fleet = fleet,
		.trial = trial,
		.chance = chance,
		.costs = ARENA_ARRAY(&arena, double, fleet->count),
		.last_picked = ARENA_ARRAY(&arena, uint32_t, fleet->count),
		.distance_bits = bits_in(problem->task_count / 4),
	};

	trial->score = assignment_score(trial, fleet);
	for (size_t i = 0; i < sweep_count && !arena.failed &&
	                   !bound_is_met(bound, problem, best->score, effort.gap);
	     i++) {
		walk.squarings = first_squarings + (unsigned)(i * STAGE_COUNT / sweep_count);
		recentre(&walk, trial->score);
		sweep(&walk, sweep_steps);
		trial->score = assignment_score(trial, fleet);
		if (score_beats(trial->score, best->score))
			assignment_challenge(best, trial, fleet);
	}
	arena_release(&arena);
	return arena.failed ? OUTCOME_NO_MEMORY : OUTCOME_OK;
}
