/* sequence.c - put each node's whole-node jobs in order, and give them their times */

#include "core/plan/serial/sequence.h"

#include <math.h>

struct queue {
	double end_seconds;
	double longest_work_seconds;
	uint32_t longest_job;
	bool tardy; /* in priority order, it holds a job too long */
};

struct sequencer {
	const struct problem *problem;
	const uint32_t *node_of_job;
	struct draft *draft;
	struct queue *queues; /* one for each node */
	double *full_seconds; /* for each scope, until when all its nodes are busy; NAN if unknown
	                       */
};

static enum outcome append(struct sequencer *sequencer, uint32_t job)
{
	const uint32_t node = sequencer->node_of_job[job];
	const struct host *host = &sequencer->problem->hosts[node];
	const struct share share = { .node = node, .cpus = host->cpus };
	struct queue *queue = &sequencer->queues[node];
	const double start_seconds = queue->end_seconds;

	queue->end_seconds += greater(sequencer->problem->batch->jobs[job].work_seconds, 0) /
	                      host->speed[JOB_WITHOUT_GPUS];
	return draft_place(sequencer->draft, job, &share, 1, start_seconds, queue->end_seconds);
}

static enum outcome draw(struct sequencer *sequencer)
{
	const struct problem *problem = sequencer->problem;
	enum outcome outcome = OUTCOME_OK;

	draft_clear(sequencer->draft, problem);
	for (size_t node = 0; node < problem->host_count; node++)
		sequencer->queues[node].end_seconds = host_ready_seconds(&problem->hosts[node]);
	for (uint32_t job = 0; job < problem->batch->job_count && outcome == OUTCOME_OK; job++) {
		const uint32_t node = sequencer->node_of_job[job];

		if (node != NOWHERE &&
		    !(sequencer->queues[node].tardy && sequencer->queues[node].longest_job == job))
			outcome = append(sequencer, job);
	}
	for (size_t node = 0; node < problem->host_count && outcome == OUTCOME_OK; node++) {
		if (sequencer->queues[node].tardy)
			outcome = append(sequencer, sequencer->queues[node].longest_job);
	}
	return outcome;
}

static double full_seconds(struct sequencer *sequencer, const struct task *task)
{
	const struct scope *scope = problem_scope(sequencer->problem, task);
	double *seconds = &sequencer->full_seconds[task->scope];

	if (!isnan(*seconds))
		return *seconds;
	*seconds = INFINITY;
	for (size_t node = scope_next(scope, 0); node < sequencer->problem->host_count;
	     node = scope_next(scope, node + 1))
		*seconds = lesser(sequencer->queues[node].end_seconds, *seconds);
	return *seconds;
}

/* Marks the nodes on which a job waits past its max_delay while another has room for it. */
static bool mark_tardy(struct sequencer *sequencer)
{
	const struct problem *problem = sequencer->problem;
	bool any = false;

	if (isinf(problem->least_delay_seconds))
		return false;
	for (size_t i = 0; i < problem->task_count; i++) {
		const struct task *task = &problem->tasks[i];
		const double start = sequencer->draft->plan->placements[task->job].start_seconds;

		if (start > problem_delay_seconds(problem, task) &&
		    clearly_below(full_seconds(sequencer, task), start))
			any = sequencer->queues[sequencer->node_of_job[task->job]].tardy = true;
	}
	return any;
}

/* Of jobs equally long, the lowest in priority. */
static void find_longest(struct sequencer *sequencer)
{
	const struct batch *batch = sequencer->problem->batch;

	for (uint32_t job = 0; job < batch->job_count; job++) {
		if (sequencer->node_of_job[job] == NOWHERE)
			continue;

		struct queue *queue = &sequencer->queues[sequencer->node_of_job[job]];
		const double work_seconds = greater(batch->jobs[job].work_seconds, 0);

		if (work_seconds >= queue->longest_work_seconds) {
			queue->longest_work_seconds = work_seconds;
			queue->longest_job = job;
		}
	}
}

static enum outcome sequence(struct sequencer *sequencer, bool *punctual)
{
	const struct problem *problem = sequencer->problem;

	for (size_t scope = 0; scope < problem->scopes.count; scope++)
		sequencer->full_seconds[scope] = NAN;
	if (draw(sequencer) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	*punctual = !mark_tardy(sequencer);
	if (!*punctual) {
		find_longest(sequencer);
		if (draw(sequencer) != OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
		*punctual = !mark_tardy(sequencer);
	}
	draft_close(sequencer->draft, problem);
	return OUTCOME_OK;
}

enum outcome sequence_draw(struct draft *draft, const struct problem *problem,
                           const struct roster *roster, bool *punctual)
{
	struct arena arena = { 0 };
	struct sequencer sequencer = {
		.problem = problem,
		.node_of_job = roster->node_of_job,
		.draft = draft,
		.queues = ARENA_ARRAY(&arena, struct queue, problem->host_count),
		.full_seconds = ARENA_ARRAY(&arena, double, problem->scopes.count),
	};
	const enum outcome outcome =
		arena.failed ? OUTCOME_NO_MEMORY : sequence(&sequencer, punctual);

	arena_release(&arena);
	return outcome;
}
