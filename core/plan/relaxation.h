/* relaxation.h - a batch with its work made divisible, as far as a deadline allows */

#ifndef CORE_PLAN_RELAXATION_H
#define CORE_PLAN_RELAXATION_H

#include "core/plan/problem.h"

enum {
	RELAXATION_MOST_TIERS = 16
};

/* Slack that keeps rounding from ever raising a bound. */
#define LENIENCE 1e-10

/* Choices that are each sound whatever they are, and that make the bound more or less sharp. */
struct relaxation_terms {
	/* Where work counts per CPU: a whole node is taken to be this many, and every node to have
	 * at least as many.
	 */
	double node_cpus;
	/* Which kind of task is charged for what both kinds on one node may pay only once: waking
	 * it, keeping it awake, and the prices that overlap.
	 */
	enum job_kind payer;
};

/* Of the tasks of one kind, as if they had the nodes to themselves. */
struct relaxation {
	const struct problem *problem;
	enum job_kind kind;
	struct relaxation_terms terms;
	struct work work;   /* with the fewest CPUs that any task has beside a GPU */
	struct pool *pools; /* cheapest first */
	size_t pool_count;
	bool any_asleep;
	double tier_speeds[RELAXATION_MOST_TIERS]; /* rising; no node is faster than its tier */
	size_t tier_count;
	double *work_from;    /* of each task and all shorter ones, and a last 0 */
	double grain;         /* in a serial batch, what every task's work is a multiple of; or 0 */
	double least_seconds; /* no plan ends sooner */
	double ample_seconds; /* by when any one node could have done it all */
	double divisible_joules; /* the least score of divisible work that takes least_seconds or
	                            more */
};

enum outcome relaxation_build(struct relaxation *relaxation, const struct problem *problem,
                              enum job_kind kind, struct relaxation_terms terms,
                              struct arena *arena);

/* No plan that ends by the deadline costs less than this, time apart; INFINITY if none can.
 * It never rises with the deadline.
 */
double relaxation_pour(struct relaxation *relaxation, double deadline_seconds);

#endif
