/* batch_plan.h - a batch plan for the waiting jobs, and what each node should do by it */

#ifndef CORE_ONLINE_POLICY_BATCH_PLAN_H
#define CORE_ONLINE_POLICY_BATCH_PLAN_H

#include "core/online/bookkeeping/roster.h"
#include "core/plan/plan.h"

struct node_watch {
	double free_seconds;  /* when the job now on it should end */
	double late_seconds;  /* when that job has overrun */
	double early_seconds; /* to run out of jobs before this is to finish early */
	double next_seconds;  /* within a call: when its next waiting job should start */
	bool awaited;         /* within a call: a job is waiting for it */
};

/* What the plan knows of a job. Jobs for which this is the same are twins. */
struct slot {
	double work_seconds;
	uintptr_t hosts; /* stands for the set of nodes that it may have */
};

/* All zero has no plan. */
struct batch_plan {
	struct plan *plan;
	struct node_watch *watches; /* by node */
	struct slot *slots;         /* by a record's plan_index */
	size_t node_count, usable_count, job_count;
	double batch_end_seconds; /* as first planned; jobs that come before then join the batch */
	uint32_t most_weight;     /* the highest that stock Slurm would use for the batch */
	bool is_new;              /* it was made in this call, and for jobs that had none */
};

/* Drops the plan. */
void batch_plan_release(struct batch_plan *batch_plan);

/* Plans every job that is not collecting, each on one whole node, around the running jobs.
 * Without memory it leaves no plan, and tells the pass.
 */
void batch_plan_make(struct batch_plan *batch_plan, struct pass *pass, struct roster *roster,
                     const struct policy *policy);

/* Whether a job could have the whole of a node once it is empty. */
bool batch_plan_can_host(const struct occupancy *occupancy, const struct demand *demand,
                         uint32_t node);

/* A plan has one count of GPUs for a job. Whether it holds another somewhere, at another price. */
bool batch_plan_misprices(const struct occupancy *occupancy, const struct request *request);

/* Notes that the node has a job that should take `run_seconds` more. */
void watch_expect_end(struct node_watch *watch, double now_seconds, double run_seconds);

#endif
