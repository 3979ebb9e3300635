/* problem.h - a batch, digested for the planners */

#ifndef CORE_PLAN_PROBLEM_H
#define CORE_PLAN_PROBLEM_H

#include "core/plan/numbers.h"
#include "core/plan/ranking.h"
#include "core/plan/scopes.h"

/* A job that fits somewhere. A shape that comes to whole nodes is spelt as whole nodes. */
struct task {
	double work_seconds;
	struct shape shape;
	uint32_t job; /* index into the batch */
	uint32_t scope;
};

/* A node, as this batch finds it. */
struct host {
	double speed[JOB_KIND_COUNT];
	double extra_watts;    /* at full load, above idle */
	double wakeful_watts;  /* idle, above rest; 0 unless it can sleep */
	double wake_seconds;   /* 0 unless it is asleep */
	double booked_seconds; /* when its last booking ends */
	uint32_t cpus;
	uint32_t gpu_parts;
	bool asleep;
};

/* The tasks of one kind, taken together. */
struct demand {
	size_t task_count;
	struct work work;
	/* Of the nodes that any of them may use; among equals, the one with room soonest leads. */
	struct ranking *rankings[2]; /* by algorithm */
};

struct problem {
	const struct batch *batch; /* with its requests for GPUs settled */
	struct scopes scopes;
	struct task *tasks; /* longest first, and then by priority */
	size_t task_count;
	struct host *hosts; /* one for each node */
	size_t host_count;
	struct demand demands[JOB_KIND_COUNT];
	bool serial;      /* every task takes one whole node, and no GPU */
	bool may_overlap; /* the prices of tasks on one node may add up to more than full load */
	double least_delay_seconds; /* of any task */
	double rest_watts;
	/* The price of a second of makespan. It is rest_watts, unless the goal is to end sooner. */
	double time_watts;
	struct arena arena;
};

/* What planners minimise: energy with time at time_watts, and then time. */
struct score {
	double joules;
	double makespan_seconds;
};

/* `batch` must outlive it. Returns NULL without memory. */
struct problem *problem_create(const struct batch *batch);
void problem_destroy(struct problem *problem);

/* In the unit of its kind. A whole node counts as the smallest allowed, or `node_cpus` if more. */
double problem_task_work(const struct problem *problem, const struct task *task, double node_cpus);

/* The fewest CPUs that a task takes on one of its nodes, given that it has a count of them. */
uint32_t problem_least_cpus(const struct problem *problem, const struct task *task);

/* A price of time at which energy does little more than break ties. */
double problem_haste_watts(const struct problem *problem);

/* The first task at or after `task` that is no longer than `work_seconds`, or the task count. */
size_t problem_next_within(const struct problem *problem, size_t task, double work_seconds);

static inline const struct scope *problem_scope(const struct problem *problem,
                                                const struct task *task)
{
	return &problem->scopes.scopes[task->scope];
}

static inline enum job_kind problem_kind(const struct problem *problem, const struct task *task)
{
	return scope_kind(problem_scope(problem, task));
}

static inline bool problem_has(const struct problem *problem, enum job_kind kind)
{
	return problem->demands[kind].task_count > 0;
}

static inline bool problem_allows(const struct problem *problem, const struct task *task,
                                  uint32_t node)
{
	return nodeset_has(problem_scope(problem, task)->allowed, node);
}

static inline double problem_delay_seconds(const struct problem *problem, const struct task *task)
{
	return greater(problem->batch->jobs[task->job].max_delay_seconds, 0);
}

static inline double share_added_watts(const struct node_class *class, struct share share)
{
	return class_added_watts(class, share.cpus, (double)share.gpu_parts / GPU_PARTS);
}

/* Whether the prices of jobs that fit on such a node together may add up to more than full load. */
static inline bool class_may_overlap(const struct node_class *class)
{
	return class->gpus > 0 &&
	       (class->gpu_watts == 0 || class->gpus * class->gpu_watts > class_extra_watts(class));
}

/* When the whole node is first free. */
static inline double host_ready_seconds(const struct host *host)
{
	return greater(host->wake_seconds, host->booked_seconds);
}

static inline double host_wake_joules(const struct host *host)
{
	return host->wake_seconds * (host->extra_watts + host->wakeful_watts);
}

static inline bool score_beats(struct score a, struct score b)
{
	return clearly_below(a.joules, b.joules) ||
	       (!clearly_below(b.joules, a.joules) &&
	        clearly_below(a.makespan_seconds, b.makespan_seconds));
}

#endif
