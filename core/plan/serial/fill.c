/* fill.c - first fit decreasing, a machine at a time */

#include "core/plan/serial/fill.h"

#include "core/plan/keyed.h"
#include "core/plan/serial/lpt.h"

enum {
	/* A machine passes over no more tasks than this that may not use it. */
	MOST_REFUSALS = 512
};

/* The first unassigned task at or after `task`. Each entry of `skips` is its own index while its
 * task is unassigned, and after that points somewhere on the way to the next such.
 */
static size_t next_unassigned(uint32_t *skips, size_t task)
{
	while (skips[task] != task) {
		skips[task] = skips[skips[task]];
		task = skips[task];
	}
	return task;
}

static void fill_machine(struct assignment *assignment, const struct fleet *fleet, uint32_t machine,
                         double deadline_seconds, uint32_t *skips)
{
	const struct problem *problem = fleet->problem;
	const double capacity = machine_capacity(&fleet->machines[machine], deadline_seconds);

	for (size_t task = 0, refusals = 0; refusals < MOST_REFUSALS; task++) {
		const double room = capacity - assignment->loads[machine].work_seconds;

		task = problem_next_within(problem, next_unassigned(skips, task), room);
		task = next_unassigned(skips, task);
		if (task == problem->task_count)
			return;
		if (fleet_allows(fleet, task, machine)) {
			assignment_move(assignment, fleet, task, machine);
			skips[task]++;
		} else {
			refusals++;
		}
	}
}

/* What work costs on the machine if it is filled, waking included. */
static double filled_joules_per_work(const struct machine *machine, double capacity)
{
	return machine->joules_per_work + (capacity > 0 ? machine->wake_joules / capacity : 0);
}

static enum outcome fill(struct assignment *assignment, const struct fleet *fleet,
                         double deadline_seconds, struct arena *arena)
{
	const struct problem *problem = fleet->problem;
	uint32_t *skips = ARENA_ARRAY(arena, uint32_t, problem->task_count + 1);
	struct keyed *order = ARENA_ARRAY(arena, struct keyed, fleet->count);

	if (arena->failed)
		return OUTCOME_NO_MEMORY;
	for (uint32_t task = 0; task <= problem->task_count; task++)
		skips[task] = task;
	for (uint32_t i = 0; i < fleet->count; i++) {
		const struct machine *machine = &fleet->machines[i];
		const double capacity =
			lesser(machine_capacity(machine, deadline_seconds), fleet->work_seconds);

		order[i] = (struct keyed){ filled_joules_per_work(machine, capacity), i };
	}
	if (keyed_sort(order, fleet->count) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	assignment_clear(assignment, fleet);
	for (size_t i = 0; i < fleet->count; i++)
		fill_machine(assignment, fleet, order[i].index, deadline_seconds, skips);
	return OUTCOME_OK;
}

enum outcome fill_to_deadline(struct assignment *assignment, const struct fleet *fleet,
                              double deadline_seconds)
{
	struct arena arena = { 0 };
	const enum outcome outcome = fill(assignment, fleet, deadline_seconds, &arena);

	arena_release(&arena);
	return outcome == OUTCOME_OK ? lpt_complete(assignment, fleet, fleet->count) : outcome;
}
