/* finder.h - gather nodes for one task */

#ifndef CORE_PLAN_SHAPED_FINDER_H
#define CORE_PLAN_SHAPED_FINDER_H

#include "core/plan/shaped/heap.h"
#include "core/plan/shaped/tree.h"

/* Where to look, and what to prefer. */
struct query {
	const struct tree *tree;
	size_t first_group;
	size_t last_group;
	size_t kept_count; /* only nodes of a rank below this */
	/* Nodes that have room by this time are taken by rank, and the rest as they come free. */
	double patience_seconds;
	double latest_seconds; /* give up rather than start after this */
	bool spares_gpus;      /* leave the CPUs that free GPUs need */
};

/* Somewhere that a task could run. Its owner provides room for a share of every node. */
struct offer {
	struct share *shares;
	size_t share_count;
	double start_seconds;
	double speed; /* of the slowest node */
};

struct finder {
	struct heap heap;
	uint32_t *slot_of_leaf; /* where its node is in the offer, if the offer agrees */
	size_t step_count;      /* the effort so far */
};

/* Without memory, marks the arena as failed. */
struct finder finder_create(size_t node_count, struct arena *arena);

/* Returns false if the nodes of the query cannot hold the task. */
bool finder_gather(struct finder *finder, const struct task *task, const struct query *query,
                   struct offer *offer);

#endif
