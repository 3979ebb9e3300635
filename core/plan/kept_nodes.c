/* kept_nodes.c - how much of the working set a batch of indivisible jobs needs */

#include "core/plan/kept_nodes.h"

/* The least that the longest task can take, where all are of one kind. */
static double longest_seconds(const struct problem *problem, enum job_kind kind)
{
	double top_speed = 0;

	for (size_t i = 0; i < problem->scopes.count; i++) {
		if (scope_kind(&problem->scopes.scopes[i]) == kind)
			top_speed = greater(problem->scopes.scopes[i].top_speed, top_speed);
	}
	return problem->tasks[0].work_seconds / top_speed;
}

/* The work for which nodes like this one must have room. A task that takes a larger share of the
 * CPUs than of the GPUs keeps more GPUs from other tasks than it uses.
 */
static double gpu_seconds_held(const struct problem *problem, const struct host *host)
{
	const double gpus = (double)host->gpu_parts / GPU_PARTS;
	double seconds = 0;

	for (size_t i = 0; i < problem->task_count; i++) {
		const struct task *task = &problem->tasks[i];
		const double nodes = task->shape.cpus > 0 ? (double)task->shape.cpus / host->cpus
		                                          : task->shape.nodes;

		seconds += greater(problem_task_work(problem, task, 0),
		                   task->work_seconds * nodes * gpus);
	}
	return seconds;
}

size_t kept_nodes_count(const struct problem *problem, enum job_kind kind, enum algorithm algorithm)
{
	const struct ranking *ranking = problem->demands[kind].rankings[algorithm];

	/* Each kind takes room that the other would count on. */
	if (problem->demands[kind].task_count < problem->task_count)
		return ranking->working_count;

	const double least_seconds = longest_seconds(problem, kind);
	const double work =
		kind == JOB_WITH_GPUS
			? gpu_seconds_held(problem, &problem->hosts[ranking->ranks[0].node])
			: problem->demands[kind].work.seconds;
	size_t count = 1;

	while (count < ranking->working_count &&
	       clearly_below(least_seconds, work / ranking->ranks[count - 1].set_speed))
		count++;
	/* Nodes that are in use lead the ranking for GPUs, but cannot be counted on. */
	for (size_t i = 0; kind == JOB_WITH_GPUS && i < count && count < ranking->working_count;
	     i++)
		count += problem->hosts[ranking->ranks[i].node].booked_seconds > 0;
	return count;
}
