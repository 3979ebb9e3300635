/* placer.h - choose nodes for tasks one at a time, and write them into a draft */

#ifndef CORE_PLAN_SHAPED_PLACER_H
#define CORE_PLAN_SHAPED_PLACER_H

#include "core/plan/draft.h"
#include "core/plan/shaped/finder.h"

enum goal {
	GOAL_SOONEST,  /* the paper's: end as soon as can be */
	GOAL_CHEAPEST, /* add the least to the score, with time free up to the deadline */
};

struct rule {
	enum goal goal;
	/* The first nodes by each kind's rank; others serve only where these cannot. */
	size_t kept_counts[JOB_KIND_COUNT];
	double deadline_seconds; /* for GOAL_CHEAPEST */
};

/* Holds pointers into itself, and so must stay where it was opened. */
struct placer {
	const struct problem *problem;
	struct calendar calendar;
	struct tree trees[JOB_KIND_COUNT]; /* of the kinds that there are */
	struct finder finder;
	struct offer choice; /* the result of placer_choose() */
	struct offer rival;
	struct draft *draft;
	struct rule rule;
};

enum outcome placer_open(struct placer *placer, const struct problem *problem,
                         enum algorithm algorithm, struct arena *arena);

/* Empties the draft, which placer_commit() then fills. */
enum outcome placer_begin(struct placer *placer, struct draft *draft, struct rule rule);

/* Chooses by the rule among offers that start by the task's max_delay, or else as soon as any
 * allowed node has room. A task leaves the CPUs that free GPUs need if it can start as soon
 * without them. Returns the start.
 */
double placer_choose(struct placer *placer, const struct task *task);

/* Places the task last chosen for. */
enum outcome placer_commit(struct placer *placer, const struct task *task);

/* When a task ends. It is never infinite, which in a calendar means that there is no room. */
double task_end_seconds(const struct task *task, double start_seconds, double speed);

#endif
