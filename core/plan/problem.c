/* problem.c - a batch, digested for the planners */

#include "core/plan/problem.h"

#include <math.h>
#include <stdlib.h>

#include "core/plan/gpu_requests.h"
#include "core/plan/keyed.h"

/* A booking without end is taken to last this long, which keeps sums finite. */
#define FOREVER_SECONDS 1e15

/* How far the price of haste lies above the whole cluster's working power. */
#define HASTE_FACTOR 1e4

static void describe_hosts(struct problem *problem)
{
	const struct batch *batch = problem->batch;

	for (size_t i = 0; i < batch->booking_count; i++) {
		const struct booking *booking = &batch->bookings[i];
		struct host *host = &problem->hosts[booking->share.node];

		if (booking->share.cpus > 0 || booking->share.gpu_parts > 0)
			host->booked_seconds =
				greater(lesser(booking->end_seconds, FOREVER_SECONDS),
			                host->booked_seconds);
	}
	for (size_t node = 0; node < problem->host_count; node++) {
		const struct node_class *class = cluster_class_of(batch->cluster, node);
		struct host *host = &problem->hosts[node];

		host->speed[JOB_WITHOUT_GPUS] = class_speed(class, false);
		host->speed[JOB_WITH_GPUS] = class_speed(class, true);
		host->cpus = class->cpus;
		host->gpu_parts = (uint32_t)fewer((size_t) class->gpus * GPU_PARTS, UINT32_MAX);
		host->extra_watts = class_extra_watts(class);
		host->wakeful_watts = class->idle_watts - cluster_rest_watts(batch->cluster, node);
		/* A booking has woken its node already. */
		host->asleep = batch->cluster->nodes[node].power == NODE_ASLEEP &&
		               host->booked_seconds == 0;
		host->wake_seconds =
			host->asleep ? lesser(class->wake_seconds, FOREVER_SECONDS) : 0;
		problem->may_overlap |=
			problem_has(problem, JOB_WITH_GPUS) && class_may_overlap(class);
	}
}

static struct task task_of(const struct problem *problem, uint32_t index)
{
	const struct job *job = &problem->batch->jobs[index];
	const bool shapeless = job->shape.cpus == 0 && job->shape.nodes == 0;

	return (struct task){
		.work_seconds = greater(job->work_seconds, 0),
		.shape = shapeless ? (struct shape){ .nodes = 1 } : job->shape,
		.job = index,
		.scope = problem->scopes.count > 1 ? problem->scopes.scope_of_job[index] : 0,
	};
}

static void list_tasks(struct problem *problem, struct keyed *order)
{
	size_t count = 0;

	for (uint32_t job = 0; job < problem->batch->job_count; job++) {
		const struct task task = task_of(problem, job);

		if (!isfinite(task.work_seconds) ||
		    !scopes_fit(&problem->scopes, problem_scope(problem, &task), task.shape))
			continue;
		order[count++] = (struct keyed){ -task.work_seconds, job };
		problem->demands[problem_kind(problem, &task)].task_count++;
		problem->least_delay_seconds =
			lesser(problem_delay_seconds(problem, &task), problem->least_delay_seconds);
	}
	/* Touching fresh memory is half a large plan's time, so the sort borrows the tasks' own. */
	_Static_assert(sizeof(struct task) >= sizeof(struct keyed), "tasks have room for the sort");
	keyed_sort_using(order, count, (struct keyed *)problem->tasks);
	for (size_t i = 0; i < count; i++)
		problem->tasks[i] = task_of(problem, order[i].index);
	problem->task_count = count;
}

/* How many nodes the task fills to the brim wherever it goes, or 0. */
static uint32_t nodes_filled(const struct problem *problem, const struct task *task)
{
	const struct scope *scope = problem_scope(problem, task);
	const struct shape shape = task->shape;

	if (shape.cpus == 0)
		return shape.nodes;
	if (scope->fewest_cpus != scope->most_cpus || shape.cpus % scope->most_cpus != 0)
		return 0;

	const uint32_t nodes = shape.cpus / scope->most_cpus;

	return shape.nodes == 0 || shape.nodes == nodes ? nodes : 0;
}

/* Whether any job or booking can leave part of a node free. */
static bool nodes_are_shared(const struct problem *problem)
{
	for (size_t i = 0; i < problem->batch->booking_count; i++) {
		const struct share share = problem->batch->bookings[i].share;

		if (share.cpus > 0 && share.cpus < problem->hosts[share.node].cpus)
			return true;
	}
	for (size_t i = 0; i < problem->task_count; i++) {
		if (nodes_filled(problem, &problem->tasks[i]) == 0)
			return true;
	}
	return false;
}

/* A job that may spread its CPUs keeps that freedom where there are scraps to gather. */
static void spell_whole_nodes(struct problem *problem)
{
	const bool shared = nodes_are_shared(problem);

	problem->serial = !problem_has(problem, JOB_WITH_GPUS);
	for (size_t i = 0; i < problem->task_count; i++) {
		struct task *task = &problem->tasks[i];
		const uint32_t nodes = nodes_filled(problem, task);

		if (nodes > 0 && (task->shape.nodes > 0 || !shared))
			task->shape = (struct shape){ .nodes = nodes };
		if (task->shape.cpus > 0 && problem_kind(problem, task) == JOB_WITHOUT_GPUS)
			problem->demands[JOB_WITHOUT_GPUS].work.unit = WORK_PER_CPU;
		problem->serial &= task->shape.cpus == 0 && task->shape.nodes == 1;
	}
}

double problem_task_work(const struct problem *problem, const struct task *task, double node_cpus)
{
	if (problem_kind(problem, task) == JOB_WITH_GPUS)
		return task->work_seconds * problem->batch->jobs[task->job].gpu_parts / GPU_PARTS;
	if (task->shape.cpus > 0)
		return task->work_seconds * task->shape.cpus;
	if (problem->demands[JOB_WITHOUT_GPUS].work.unit == WORK_PER_NODE)
		return task->work_seconds * task->shape.nodes;
	return task->work_seconds * task->shape.nodes *
	       greater(problem_scope(problem, task)->fewest_cpus, node_cpus);
}

uint32_t problem_least_cpus(const struct problem *problem, const struct task *task)
{
	return task->shape.cpus > 0 ? task->shape.cpus / task->shape.nodes
	                            : problem_scope(problem, task)->fewest_cpus;
}

static void total_work(struct problem *problem)
{
	struct work *gpu_work = &problem->demands[JOB_WITH_GPUS].work;
	/* Of the tasks with GPUs: */
	double cpu_seconds = 0, most_gpu_parts = 0;
	bool fill_nodes = true;

	for (size_t i = problem->task_count; i > 0; i--) {
		const struct task *task = &problem->tasks[i - 1];
		const enum job_kind kind = problem_kind(problem, task);

		problem->demands[kind].work.seconds += problem_task_work(problem, task, 0);
		if (kind != JOB_WITH_GPUS)
			continue;
		cpu_seconds +=
			task->work_seconds * task->shape.nodes * problem_least_cpus(problem, task);
		most_gpu_parts = greater(problem_scope(problem, task)->gpu_parts, most_gpu_parts);
		fill_nodes &= task->shape.cpus == 0;
	}
	gpu_work->unit = WORK_PER_GPU;
	gpu_work->node_gpus = fill_nodes ? most_gpu_parts / GPU_PARTS : 0;
	gpu_work->cpus_per_gpu = gpu_work->seconds > 0 && isfinite(cpu_seconds)
	                                 ? cpu_seconds / gpu_work->seconds
	                                 : 0;
}

/* Of alike nodes, those that are in use and still have a GPU to give come first, the fullest
 * leading, so that small jobs leave whole nodes free.
 */
static enum outcome put_partly_used_first(const struct problem *problem, struct keyed *order,
                                          size_t count)
{
	const struct batch *batch = problem->batch;
	struct booked {
		uint64_t cpus, gpu_parts;
	} *booked = calloc(problem->host_count + 1, sizeof(*booked));

	if (!booked)
		return OUTCOME_NO_MEMORY;
	for (size_t i = 0; i < batch->booking_count; i++) {
		booked[batch->bookings[i].share.node].cpus += batch->bookings[i].share.cpus;
		booked[batch->bookings[i].share.node].gpu_parts +=
			batch->bookings[i].share.gpu_parts;
	}
	for (size_t i = 0; i < count; i++) {
		const struct host *host = &problem->hosts[order[i].index];
		const struct booked *used = &booked[order[i].index];

		if (used->cpus > 0 && used->cpus < host->cpus && used->gpu_parts < host->gpu_parts)
			order[i].key = -1 - (double)used->gpu_parts;
	}
	free(booked);
	return OUTCOME_OK;
}

static enum outcome rank_hosts(struct problem *problem, enum job_kind kind, struct keyed *order,
                               uint32_t *nodes)
{
	struct demand *demand = &problem->demands[kind];
	size_t count = 0;

	for (uint32_t node = 0; node < problem->host_count; node++) {
		if (scopes_allow(&problem->scopes, node, kind))
			order[count++] =
				(struct keyed){ host_ready_seconds(&problem->hosts[node]), node };
	}
	if ((kind == JOB_WITH_GPUS && put_partly_used_first(problem, order, count) != OUTCOME_OK) ||
	    keyed_sort(order, count) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	for (size_t i = 0; i < count; i++)
		nodes[i] = order[i].index;
	for (enum algorithm algorithm = 0; algorithm <= ALGORITHM_PAPER; algorithm++) {
		demand->rankings[algorithm] = ranking_create_among(problem->batch->cluster, nodes,
		                                                   count, algorithm, demand->work);
		if (!demand->rankings[algorithm])
			return OUTCOME_NO_MEMORY;
	}
	problem->rest_watts = problem->time_watts = demand->rankings[ALGORITHM_PAPER]->rest_watts;
	return OUTCOME_OK;
}

static enum outcome digest(struct problem *problem, struct arena *scratch)
{
	const size_t job_count = problem->batch->job_count, node_count = problem->host_count;
	struct keyed *order = ARENA_ARRAY(scratch, struct keyed, more(job_count, node_count));
	uint32_t *nodes = ARENA_ARRAY(scratch, uint32_t, node_count);

	problem->tasks = ARENA_ARRAY(&problem->arena, struct task, job_count);
	problem->hosts = ARENA_ARRAY(&problem->arena, struct host, node_count);
	if (scratch->failed || problem->arena.failed ||
	    scopes_survey(&problem->scopes, problem->batch, &problem->arena) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	list_tasks(problem, order);
	describe_hosts(problem);
	spell_whole_nodes(problem);
	total_work(problem);
	for (enum job_kind kind = 0; kind < JOB_KIND_COUNT; kind++) {
		if (problem_has(problem, kind) &&
		    rank_hosts(problem, kind, order, nodes) != OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
	}
	return OUTCOME_OK;
}

struct problem *problem_create(const struct batch *batch)
{
	struct problem *problem = calloc(1, sizeof(*problem));
	struct arena scratch = { 0 };

	if (!problem)
		return NULL;
	problem->batch = gpu_requests_settle(batch, &problem->arena);
	problem->host_count = batch->cluster->node_count;
	problem->least_delay_seconds = INFINITY;
	if (!problem->batch || digest(problem, &scratch) != OUTCOME_OK) {
		problem_destroy(problem);
		problem = NULL;
	}
	arena_release(&scratch);
	return problem;
}

void problem_destroy(struct problem *problem)
{
	if (!problem)
		return;
	for (enum job_kind kind = 0; kind < JOB_KIND_COUNT; kind++) {
		ranking_destroy(problem->demands[kind].rankings[ALGORITHM_PAPER]);
		ranking_destroy(problem->demands[kind].rankings[ALGORITHM_REFINED]);
	}
	arena_release(&problem->arena);
	free(problem);
}

double problem_haste_watts(const struct problem *problem)
{
	double watts = 1;

	for (size_t node = 0; node < problem->host_count; node++)
		watts += cluster_class_of(problem->batch->cluster, node)->working_watts;
	return HASTE_FACTOR * watts;
}

size_t problem_next_within(const struct problem *problem, size_t task, double work_seconds)
{
	size_t count = problem->task_count - task;

	if (count == 0 || problem->tasks[task].work_seconds <= work_seconds)
		return task;
	while (count > 1) {
		const size_t half = count / 2;

		task += problem->tasks[task + half].work_seconds > work_seconds ? half : 0;
		count -= half;
	}
	return task + 1;
}
