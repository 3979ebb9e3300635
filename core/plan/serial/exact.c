/* exact.c - branch and bound over the machine of each task, longest task first */

#include "core/plan/serial/exact.h"

#include <math.h>

struct search {
	const struct fleet *fleet;
	struct assignment *best;
	struct assignment *trial;
	double work_from[EXACT_MOST_TASKS + 1]; /* of each task and those after it */
	size_t steps_left;
};

/* What the tasks assigned so far have committed to. */
struct outlay {
	double joules; /* time apart */
	double makespan_seconds;
};

/* No plan that ends after this can beat the best, even with the rest on the cheapest machine. */
static double latest_useful_seconds(const struct search *search, struct outlay outlay, double work)
{
	const struct fleet *fleet = search->fleet;
	const double spare_joules = search->best->score.joules * (1 + 2 * ROUNDING) -
	                            outlay.joules - work * fleet->machines[0].joules_per_work;

	return fleet->problem->time_watts > 0 ? spare_joules / fleet->problem->time_watts
	                                      : INFINITY;
}

/* A score that no completion gets below: the optimum if the tasks from `task` on were divisible.
 * It tries each count of cheapest machines, all working until the same moment.
 */
static struct score best_case(const struct search *search, size_t task, struct outlay outlay)
{
	const struct fleet *fleet = search->fleet;
	const double shortest = fleet->problem->tasks[fleet->problem->task_count - 1].work_seconds;
	const double latest_seconds =
		latest_useful_seconds(search, outlay, search->work_from[task]);
	const double now_seconds = outlay.makespan_seconds;
	double left = search->work_from[task], speed = 0, watts = fleet->problem->time_watts;
	double joules = outlay.joules + watts * now_seconds;
	struct score least = { INFINITY, now_seconds };

	for (size_t i = 0; i < fleet->count; i++) {
		const struct machine *machine = &fleet->machines[i];
		const double load = search->trial->loads[i].work_seconds;
		const double room = greater(machine_capacity(machine, now_seconds) - load, 0);

		if (machine_end_seconds(machine, load + shortest) > latest_seconds)
			continue;
		if (room >= left) {
			least.joules =
				lesser(joules + left * machine->joules_per_work, least.joules);
			least.makespan_seconds = now_seconds;
			break;
		}
		left -= room;
		joules += room * machine->joules_per_work;
		speed += machine->speed;
		watts += machine->speed * machine->joules_per_work;
		least.joules = lesser(joules + watts * left / speed, least.joules);
		least.makespan_seconds = now_seconds + left / speed;
	}
	return least;
}

/* Whether the machine before offers the very same, so that this one need not be tried. */
static bool has_twin(const struct search *search, size_t machine)
{
	if (machine == 0)
		return false;

	const struct machine *own = &search->fleet->machines[machine];
	const struct load *load = &search->trial->loads[machine];

	return load[-1].work_seconds == load->work_seconds &&
	       (load[-1].task_count > 0) == (load->task_count > 0) &&
	       own[-1].ready_seconds == own->ready_seconds && machine_alike(own - 1, own);
}

/* Recurses no deeper than EXACT_MOST_TASKS. */
static void branch(struct search *search, size_t task, struct outlay outlay)
{
	const struct fleet *fleet = search->fleet;
	const struct task *tasks = fleet->problem->tasks;
	struct assignment *trial = search->trial;

	search->steps_left -= fewer(fleet->count, search->steps_left);
	if (task == fleet->problem->task_count) {
		trial->score = assignment_score(trial, fleet);
		if (score_beats(trial->score, search->best->score))
			assignment_copy(search->best, trial, fleet);
		return;
	}
	if (!score_beats(best_case(search, task, outlay), search->best->score))
		return;

	/* Of two tasks that are alike, the second need not try a machine ahead of the first's. */
	const bool repeats = task > 0 && tasks[task].scope == tasks[task - 1].scope &&
	                     tasks[task].work_seconds == tasks[task - 1].work_seconds;
	const uint32_t first = repeats ? trial->machine_of[task - 1] : 0;

	for (uint32_t i = first; i < fleet->count && search->steps_left > 0; i++) {
		const struct machine *machine = &fleet->machines[i];
		const struct load before = trial->loads[i];
		const struct load after = { before.work_seconds + tasks[task].work_seconds,
			                    before.task_count + 1 };
		const struct outlay next = {
			outlay.joules + machine_joules(machine, after) -
				machine_joules(machine, before),
			greater(machine_end_seconds(machine, after.work_seconds),
			        outlay.makespan_seconds),
		};

		if ((i > first && has_twin(search, i)) || !fleet_allows(fleet, task, i) ||
		    next.makespan_seconds >
		            latest_useful_seconds(search, next, search->work_from[task + 1]))
			continue;
		trial->machine_of[task] = i;
		trial->loads[i] = after;
		branch(search, task + 1, next);
		trial->loads[i] = before;
	}
}

bool exact_search(struct assignment *best, struct assignment *trial, const struct fleet *fleet,
                  size_t step_budget)
{
	const struct problem *problem = fleet->problem;
	struct search search = { fleet, best, trial, { 0 }, step_budget };

	if (problem->task_count > EXACT_MOST_TASKS)
		return false;
	for (size_t i = problem->task_count; i > 0; i--)
		search.work_from[i - 1] = search.work_from[i] + problem->tasks[i - 1].work_seconds;
	assignment_clear(trial, fleet);
	branch(&search, 0, (struct outlay){ 0 });
	return search.steps_left > 0;
}
