/* plan_audit.h - check a plan against plan.h, with none of the planner's own code */

#ifndef TESTS_UNIT_CORE_PLAN_PLAN_AUDIT_H
#define TESTS_UNIT_CORE_PLAN_PLAN_AUDIT_H

#include "tests/unit/core/plan/plan_specimen.h"

/* Whether `a` is no more than `b`, give or take rounding. */
static inline bool at_most(double a, double b)
{
	return a <= b * (1 + 1e-9);
}

static inline bool about_equal(double a, double b)
{
	return at_most(a, b) && at_most(b, a);
}

/* Plans the batch, and fails the test unless every job that fits has its shape on allowed nodes,
 * no node is overfull, no job is held past its max_delay, and the totals are true.
 */
struct plan *audited_plan(const struct batch *batch, enum algorithm algorithm);

/* Only the placements and shares of these plans are read. */
double audit_energy_joules(const struct batch *batch, const struct plan *plan);

/* What is left of a node, below 0 if it is overfull. It has no CPU while it wakes. */
struct room {
	int64_t cpus;
	int64_t gpu_parts;
};

struct room audit_room(const struct batch *batch, const struct plan *plan, uint32_t node,
                       double seconds);

/* The job with the count of nodes that its GPUs call for. */
struct job audit_settle(const struct batch *batch, struct job job);

/* The GPUs of a settled job on one of its nodes: the least, or the most. */
uint32_t audit_gpu_parts_each(const struct job *job, bool most);

/* Whether shares on distinct nodes are what a settled job asks for. */
bool audit_shares_suit(const struct batch *batch, const struct job *job, const struct share *shares,
                       size_t share_count);

#endif
