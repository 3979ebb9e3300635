/* assignment.h - the paper's problem: every task takes one whole machine
 *
 * Order on a machine costs nothing, so a plan is no more than a machine for each task.
 */

#ifndef CORE_PLAN_SERIAL_ASSIGNMENT_H
#define CORE_PLAN_SERIAL_ASSIGNMENT_H

#include "core/plan/problem.h"

/* The machine of a task that has none yet. */
#define UNASSIGNED UINT32_MAX

struct machine {
	double speed;
	double ready_seconds;
	double joules_per_work;
	double wake_joules; /* paid if it runs anything */
	uint32_t node;
	uint32_t cell;
};

/* The machines on offer to a problem's tasks, in order of precedence. */
struct fleet {
	const struct problem *problem;
	struct machine *machines;
	size_t count;
	double work_seconds; /* of all the tasks */
};

struct load {
	double work_seconds;
	size_t task_count;
};

struct assignment {
	uint32_t *machine_of; /* for each task */
	struct load *loads;   /* for each machine */
	struct score score;   /* good after assignment_close() */
};

/* Without memory, these two mark the arena as failed. */
struct fleet fleet_create(const struct problem *problem, enum algorithm algorithm,
                          struct arena *arena);
struct assignment assignment_create(const struct fleet *fleet, struct arena *arena);

/* Drops the machines that no best plan needs: those behind as many alike as there are tasks. */
enum outcome fleet_trim(struct fleet *fleet, struct arena *arena);

/* Whether the two differ in nothing but their names and when they are ready. */
bool machine_alike(const struct machine *a, const struct machine *b);

void assignment_clear(struct assignment *assignment, const struct fleet *fleet);
void assignment_copy(struct assignment *to, const struct assignment *from,
                     const struct fleet *fleet);

/* The score by the loads as they stand. */
struct score assignment_score(const struct assignment *assignment, const struct fleet *fleet);

/* Recounts the loads from machine_of, which sheds the rounding of a search, and scores them. */
void assignment_close(struct assignment *assignment, const struct fleet *fleet);

/* Closes the challenger, and copies it over `best` if it is better. */
void assignment_challenge(struct assignment *best, struct assignment *challenger,
                          const struct fleet *fleet);

static inline bool fleet_allows(const struct fleet *fleet, size_t task, size_t machine)
{
	return problem_allows(fleet->problem, &fleet->problem->tasks[task],
	                      fleet->machines[machine].node);
}

static inline double machine_end_seconds(const struct machine *machine, double work_seconds)
{
	return machine->ready_seconds + work_seconds / machine->speed;
}

/* The work that it can do by the deadline; negative if it is not ready by then. */
static inline double machine_capacity(const struct machine *machine, double deadline_seconds)
{
	return (deadline_seconds - machine->ready_seconds) * machine->speed;
}

static inline double machine_joules(const struct machine *machine, struct load load)
{
	if (load.task_count == 0)
		return 0;
	return machine->wake_joules + machine->joules_per_work * load.work_seconds;
}

/* Gives a task a machine, taking it off any that it had. */
static inline void assignment_move(struct assignment *assignment, const struct fleet *fleet,
                                   size_t task, uint32_t machine)
{
	const double work_seconds = fleet->problem->tasks[task].work_seconds;
	const uint32_t from = assignment->machine_of[task];

	if (from != UNASSIGNED) {
		assignment->loads[from].work_seconds -= work_seconds;
		assignment->loads[from].task_count--;
	}
	assignment->machine_of[task] = machine;
	assignment->loads[machine].work_seconds += work_seconds;
	assignment->loads[machine].task_count++;
}

#endif
