/* fill.c - first fit decreasing, a machine at a time */

#include "core/plan/serial/fill.h"

#include <stdlib.h>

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
                         double capacity, uint32_t *skips)
{
	const struct problem *problem = fleet->problem;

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

enum outcome fill_to_deadline(struct assignment *assignment, const struct fleet *fleet,
                              double deadline_seconds)
{
	const size_t task_count = fleet->problem->task_count;
	uint32_t *skips = calloc(task_count + 1, sizeof(*skips));

	if (!skips)
		return OUTCOME_NO_MEMORY;
	for (uint32_t task = 0; task <= task_count; task++)
		skips[task] = task;
	assignment_clear(assignment, fleet);
	for (uint32_t i = 0; i < fleet->count; i++)
		fill_machine(assignment, fleet, i,
		             machine_capacity(&fleet->machines[i], deadline_seconds), skips);
	free(skips);
	return lpt_complete(assignment, fleet, fleet->count);
}
