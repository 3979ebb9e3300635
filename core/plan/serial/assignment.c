/* assignment.c - machines, and which task goes to which */

#include "core/plan/serial/assignment.h"

#include <string.h>

struct fleet fleet_create(const struct problem *problem, enum algorithm algorithm,
                          struct arena *arena)
{
	const struct demand *demand = &problem->demands[JOB_WITHOUT_GPUS];
	const struct ranking *ranking = demand->rankings[algorithm];
	struct machine *machines = ARENA_ARRAY(arena, struct machine, ranking->count);

	for (size_t i = 0; machines && i < ranking->count; i++) {
		const struct rank *rank = &ranking->ranks[i];
		const struct host *host = &problem->hosts[rank->node];

		machines[i] = (struct machine){
			.speed = host->speed[JOB_WITHOUT_GPUS],
			.ready_seconds = host_ready_seconds(host),
			.joules_per_work = rank->joules_per_work,
			.wake_joules = host_wake_joules(host),
			.node = rank->node,
			.cell = problem->scopes.cell_of_node[rank->node],
		};
	}
	return (struct fleet){ problem, machines, ranking->count, demand->work.seconds };
}

bool machine_alike(const struct machine *a, const struct machine *b)
{
	return a->speed == b->speed && a->joules_per_work == b->joules_per_work &&
	       a->wake_joules == b->wake_joules && a->cell == b->cell;
}

enum outcome fleet_trim(struct fleet *fleet, struct arena *arena)
{
	/* For each cell, its latest run of alike machines. They come in order of readiness. */
	struct run {
		size_t last;
		size_t length;
	} *runs = ARENA_ARRAY(arena, struct run, fleet->problem->scopes.cell_count);
	size_t count = 0;

	if (!runs)
		return OUTCOME_NO_MEMORY;
	for (size_t i = 0; i < fleet->count; i++) {
		const struct machine machine = fleet->machines[i];
		struct run *run = &runs[machine.cell];

		if (!machine_alike(&fleet->machines[run->last], &machine))
			run->length = 0;
		if (run->length < fleet->problem->task_count) {
			*run = (struct run){ count, run->length + 1 };
			fleet->machines[count++] = machine;
		}
	}
	fleet->count = count;
	return OUTCOME_OK;
}

struct assignment assignment_create(const struct fleet *fleet, struct arena *arena)
{
	return (struct assignment){
		.machine_of = ARENA_ARRAY(arena, uint32_t, fleet->problem->task_count),
		.loads = ARENA_ARRAY(arena, struct load, fleet->count),
	};
}

void assignment_clear(struct assignment *assignment, const struct fleet *fleet)
{
	for (size_t task = 0; task < fleet->problem->task_count; task++)
		assignment->machine_of[task] = UNASSIGNED;
	memset(assignment->loads, 0, fleet->count * sizeof(*assignment->loads));
}

void assignment_copy(struct assignment *to, const struct assignment *from,
                     const struct fleet *fleet)
{
	memcpy(to->machine_of, from->machine_of,
	       fleet->problem->task_count * sizeof(*to->machine_of));
	memcpy(to->loads, from->loads, fleet->count * sizeof(*to->loads));
	to->score = from->score;
}

struct score assignment_score(const struct assignment *assignment, const struct fleet *fleet)
{
	struct score score = { 0 };

	for (size_t i = 0; i < fleet->count; i++) {
		const struct machine *machine = &fleet->machines[i];
		const struct load load = assignment->loads[i];

		if (load.task_count == 0)
			continue;
		score.joules += machine_joules(machine, load);
		score.makespan_seconds = greater(machine_end_seconds(machine, load.work_seconds),
		                                 score.makespan_seconds);
	}
	score.joules += fleet->problem->time_watts * score.makespan_seconds;
	return score;
}

void assignment_close(struct assignment *assignment, const struct fleet *fleet)
{
	memset(assignment->loads, 0, fleet->count * sizeof(*assignment->loads));
	for (size_t task = 0; task < fleet->problem->task_count; task++) {
		struct load *load = &assignment->loads[assignment->machine_of[task]];

		load->work_seconds += fleet->problem->tasks[task].work_seconds;
		load->task_count++;
	}
	assignment->score = assignment_score(assignment, fleet);
}

void assignment_challenge(struct assignment *best, struct assignment *challenger,
                          const struct fleet *fleet)
{
	assignment_close(challenger, fleet);
	if (score_beats(challenger->score, best->score))
		assignment_copy(best, challenger, fleet);
}
