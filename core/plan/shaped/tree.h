/* tree.h - an index of nodes by when they have room
 *
 * A binary tree in an array: vertex v has children 2v and 2v + 1, and the vertices from
 * leaf_count on are the nodes. Each vertex knows the best that any node below it can offer.
 */

#ifndef CORE_PLAN_SHAPED_TREE_H
#define CORE_PLAN_SHAPED_TREE_H

#include "core/plan/shaped/calendar.h"

enum {
	TREE_MOST_GROUPS = 8,
	TREE_MOST_LEVELS = 24,
};

/* As a need: all the CPUs that a node has. */
#define WHOLE_NODE UINT32_MAX

/* Nodes of about one speed, and either all asleep or none, as far as the count of groups allows. */
struct group {
	size_t end_leaf; /* it starts where the one before ends */
	double speed;    /* of the slowest in it or before it */
};

/* Needs that the tree's tasks have of one node, in CPUs or in parts of GPUs. */
struct levels {
	uint32_t needs[TREE_MOST_LEVELS]; /* rising */
	size_t count;
};

/* For the tasks of one kind. */
struct tree {
	const struct calendar *calendar;
	enum job_kind kind;
	size_t leaf_count;
	uint32_t *node_of_leaf;
	uint32_t *leaf_of_node;
	struct group groups[TREE_MOST_GROUPS]; /* fastest first */
	size_t group_count;
	/* A vertex has the levels of free CPUs. After them come those of free GPUs; or, for tasks
	 * without any in a batch with some, those of CPUs again, as spare ones.
	 */
	struct levels cpu_levels, gpu_levels;
	size_t spare_level_count;
	size_t level_count; /* of all three */
	/* For each vertex: */
	double *free_seconds; /* level by level, the soonest that a node has so much free */
	uint32_t *best_rank;
	uint64_t *scope_bits; /* one bit in each scope's row: whether it holds any of the nodes */
	size_t words_per_scope;
};

/* Indexes the nodes that the kind may use. It needs tree_reset() before use. */
enum outcome tree_build(struct tree *tree, const struct calendar *calendar, enum job_kind kind,
                        enum algorithm algorithm, struct arena *arena);

/* These two bring it up to date with the calendar: for all nodes, and for one. */
void tree_reset(struct tree *tree);
void tree_update(struct tree *tree, uint32_t node);

/* The highest level that is not above a task's need. */
size_t levels_below(const struct levels *levels, uint32_t need);

/* The fewest CPUs that a node must have free to be of use to the shape. */
static inline uint32_t shape_need(struct shape shape)
{
	if (shape.cpus == 0)
		return WHOLE_NODE;
	return shape.nodes == 0 ? 1 : shape.cpus / shape.nodes;
}

static inline struct share tree_share(const struct tree *tree, uint32_t node, uint32_t need)
{
	const uint32_t all = tree->calendar->problem->hosts[node].cpus;

	return (struct share){ .node = node, .cpus = need == WHOLE_NODE ? all : need };
}

static inline bool tree_holds(const struct tree *tree, size_t scope, size_t vertex)
{
	return tree->scope_bits[scope * tree->words_per_scope + vertex / 64] >> vertex % 64 & 1;
}

#endif
