/* scopes.h - a batch's distinct allowed sets, and what each has room for */

#ifndef CORE_PLAN_SCOPES_H
#define CORE_PLAN_SCOPES_H

#include "core/plan/arena.h"
#include "core/plan/plan.h"

struct scope {
	const struct nodeset *allowed; /* NULL for any node */
	uint32_t *count_by_size;       /* its nodes of each of the cluster's sizes */
	uint32_t fewest_cpus;          /* on any of its nodes */
	uint32_t most_cpus;
	uint64_t total_cpus;
	double top_speed;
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
};

/* Jobs share a scope if they share the pointer to their allowed set. */
enum outcome scopes_survey(struct scopes *scopes, const struct batch *batch, struct arena *arena);

/* Whether a job of this shape would fit the scope's nodes if they were empty. */
bool scopes_fit(const struct scopes *scopes, const struct scope *scope, struct shape shape);

/* The first allowed node at or after `node`; at or past the node count if there is none. */
static inline size_t scope_next(const struct scope *scope, size_t node)
{
	return scope->allowed ? nodeset_next(scope->allowed, node) : node;
}

#endif
