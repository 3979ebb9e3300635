/* scopes.h - a batch's distinct allowed sets, and what each has room for */

#ifndef CORE_PLAN_SCOPES_H
#define CORE_PLAN_SCOPES_H

#include "core/plan/arena.h"
#include "core/plan/plan.h"

/* Each kind of job has its own speeds, and its own precedence of nodes. */
enum job_kind {
	JOB_WITHOUT_GPUS,
	JOB_WITH_GPUS,
	JOB_KIND_COUNT,
};

struct scope {
	const struct nodeset *allowed; /* NULL for any node */
	uint32_t *count_by_size;       /* its nodes of each of the cluster's sizes */
	uint32_t fewest_cpus;          /* on any of its nodes */
	uint32_t most_cpus;
	uint64_t total_cpus;
	double top_speed;
	uint32_t gpu_parts; /* that each of its jobs needs free on a node */
};

struct scopes {
	struct scope *scopes;
	size_t count;
	uint32_t *scope_of_job; /* filled in only if there are several */
	uint32_t *sizes;        /* the distinct CPU counts of the cluster's classes, rising */
	size_t size_count;
	/* Nodes that every job treats alike form a cell. Cell 0 is allowed to no job. */
	uint32_t *cell_of_node;
	size_t cell_count;
	uint8_t *kinds_of_node; /* a bit for each kind of job that may use it */
};

/* Jobs share a scope if they share the pointer to their allowed set. The batch must have been
 * through gpu_requests_settle().
 */
enum outcome scopes_survey(struct scopes *scopes, const struct batch *batch, struct arena *arena);

/* Whether a job of this shape would fit the scope's nodes if they were empty. */
bool scopes_fit(const struct scopes *scopes, const struct scope *scope, struct shape shape);

static inline enum job_kind scope_kind(const struct scope *scope)
{
	return scope->gpu_parts > 0 ? JOB_WITH_GPUS : JOB_WITHOUT_GPUS;
}

static inline bool scopes_allow(const struct scopes *scopes, size_t node, enum job_kind kind)
{
	return scopes->kinds_of_node[node] >> kind & 1;
}

/* The first allowed node at or after `node`; at or past the node count if there is none. */
static inline size_t scope_next(const struct scope *scope, size_t node)
{
	return scope->allowed ? nodeset_next(scope->allowed, node) : node;
}

#endif
