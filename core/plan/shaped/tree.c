/* tree.c - an index of nodes by when they have room */

#include "core/plan/shaped/tree.h"

#include "core/plan/keyed.h"

enum {
	/* With few cells, keeping each together lets a search skip what a job may not use. */
	MOST_CELLS_KEPT_TOGETHER = 64
};

static const struct host *host_at(const struct problem *problem, const struct ranking *ranking,
                                  const struct keyed *item)
{
	return &problem->hosts[ranking->ranks[item->index].node];
}

static bool starts_kind(const struct problem *problem, const struct ranking *ranking,
                        const struct keyed *order, size_t i)
{
	return i > 0 && (order[i].key != order[i - 1].key ||
	                 host_at(problem, ranking, &order[i])->asleep !=
	                         host_at(problem, ranking, &order[i - 1])->asleep);
}

/* Cuts the groups, and leaves in `place_of_rank` a key that sorts the nodes into leaves. */
static enum outcome form_groups(struct tree *tree, const struct ranking *ranking,
                                struct keyed *order, struct keyed *place_of_rank)
{
	const struct problem *problem = tree->calendar->problem;
	const bool by_cell = problem->scopes.cell_count <= MOST_CELLS_KEPT_TOGETHER;
	size_t kind_count = 1, kind = 0;

	for (uint32_t i = 0; i < ranking->count; i++)
		order[i] = (struct keyed){ problem->hosts[ranking->ranks[i].node].asleep, i };
	if (keyed_sort(order, ranking->count) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	for (size_t i = 0; i < ranking->count; i++)
		order[i].key = -host_at(problem, ranking, &order[i])->speed[tree->kind];
	if (keyed_sort(order, ranking->count) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	for (size_t i = 0; i < ranking->count; i++)
		kind_count += starts_kind(problem, ranking, order, i);
	tree->group_count = fewer(kind_count, TREE_MOST_GROUPS);
	for (size_t i = 0; i < ranking->count; i++) {
		kind += starts_kind(problem, ranking, order, i);

		const uint32_t rank = order[i].index;
		const size_t group = kind * tree->group_count / kind_count;
		const size_t cell =
			by_cell ? problem->scopes.cell_of_node[ranking->ranks[rank].node] : 0;

		tree->groups[group] = (struct group){ i + 1, -order[i].key };
		place_of_rank[rank] =
			(struct keyed){ (double)(group * MOST_CELLS_KEPT_TOGETHER + cell), rank };
	}
	return OUTCOME_OK;
}

static enum outcome place_leaves(struct tree *tree, const struct ranking *ranking,
                                 struct keyed *order, struct keyed *leaves)
{
	if (form_groups(tree, ranking, order, leaves) != OUTCOME_OK ||
	    keyed_sort(leaves, tree->leaf_count) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	for (uint32_t leaf = 0; leaf < tree->leaf_count; leaf++) {
		const uint32_t node = ranking->ranks[leaves[leaf].index].node;

		tree->node_of_leaf[leaf] = node;
		tree->leaf_of_node[node] = leaf;
		tree->best_rank[tree->leaf_count + leaf] = leaves[leaf].index;
	}
	for (size_t vertex = tree->leaf_count - 1; vertex > 0; vertex--)
		tree->best_rank[vertex] = (uint32_t)fewer(tree->best_rank[2 * vertex],
		                                          tree->best_rank[2 * vertex + 1]);
	return OUTCOME_OK;
}

/* Every distinct need, or an even spread of them from the least to the greatest. */
static enum outcome choose_levels(struct levels *levels, struct keyed *needs, size_t need_count)
{
	size_t count = 0;

	if (keyed_sort(needs, need_count) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	for (size_t i = 0; i < need_count; i++) {
		if (count == 0 || needs[i].key != needs[count - 1].key)
			needs[count++] = needs[i];
	}
	levels->count = fewer(count, TREE_MOST_LEVELS);
	for (size_t level = 0; level < levels->count; level++)
		levels->needs[level] =
			(uint32_t)needs[level * (count - 1) / more(levels->count - 1, 1)].key;
	return OUTCOME_OK;
}

/* Lists what the tree's tasks need of a node's CPUs, or of its GPUs, and returns how many do. */
static size_t list_needs(const struct tree *tree, bool of_gpus, struct keyed *needs)
{
	const struct problem *problem = tree->calendar->problem;
	size_t count = 0;

	for (size_t i = 0; i < problem->task_count; i++) {
		const struct scope *scope = problem_scope(problem, &problem->tasks[i]);
		const uint32_t need =
			of_gpus ? scope->gpu_parts : shape_need(problem->tasks[i].shape);

		if (scope_kind(scope) == tree->kind && need > 0)
			needs[count++].key = need;
	}
	return count;
}

static void mark_scope(struct tree *tree, size_t index)
{
	const struct problem *problem = tree->calendar->problem;
	const struct scope *scope = &problem->scopes.scopes[index];
	uint64_t *row = tree->scope_bits + index * tree->words_per_scope;

	for (size_t node = scope_next(scope, 0); node < problem->host_count;
	     node = scope_next(scope, node + 1)) {
		for (size_t vertex = tree->leaf_count + tree->leaf_of_node[node];
		     vertex > 0 && !tree_holds(tree, index, vertex); vertex /= 2)
			row[vertex / 64] |= UINT64_C(1) << vertex % 64;
	}
}

static enum outcome build(struct tree *tree, const struct ranking *ranking, struct arena *arena,
                          struct arena *scratch)
{
	const struct problem *problem = tree->calendar->problem;
	const size_t vertex_count = 2 * tree->leaf_count;
	struct keyed *order =
		ARENA_ARRAY(scratch, struct keyed, more(tree->leaf_count, problem->task_count));
	struct keyed *leaves = ARENA_ARRAY(scratch, struct keyed, tree->leaf_count);

	if (scratch->failed ||
	    choose_levels(&tree->cpu_levels, order, list_needs(tree, false, order)) != OUTCOME_OK ||
	    choose_levels(&tree->gpu_levels, order, list_needs(tree, true, order)) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	if (tree->kind == JOB_WITHOUT_GPUS && problem_has(problem, JOB_WITH_GPUS))
		tree->spare_level_count = tree->cpu_levels.count;
	tree->level_count =
		tree->cpu_levels.count + tree->gpu_levels.count + tree->spare_level_count;
	tree->words_per_scope = vertex_count / 64 + 1;
	tree->node_of_leaf = ARENA_ARRAY(arena, uint32_t, tree->leaf_count);
	tree->leaf_of_node = ARENA_ARRAY(arena, uint32_t, problem->host_count);
	tree->best_rank = ARENA_ARRAY(arena, uint32_t, vertex_count);
	tree->free_seconds = ARENA_ARRAY(arena, double, vertex_count * tree->level_count);
	tree->scope_bits =
		ARENA_ARRAY(arena, uint64_t, problem->scopes.count * tree->words_per_scope);
	if (arena->failed || place_leaves(tree, ranking, order, leaves) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	for (size_t scope = 0; scope < problem->scopes.count; scope++) {
		if (scope_kind(&problem->scopes.scopes[scope]) == tree->kind)
			mark_scope(tree, scope);
	}
	return OUTCOME_OK;
}

enum outcome tree_build(struct tree *tree, const struct calendar *calendar, enum job_kind kind,
                        enum algorithm algorithm, struct arena *arena)
{
	const struct ranking *ranking = calendar->problem->demands[kind].rankings[algorithm];
	struct arena scratch = { 0 };

	*tree = (struct tree){ .calendar = calendar, .kind = kind, .leaf_count = ranking->count };

	const enum outcome outcome = build(tree, ranking, arena, &scratch);

	arena_release(&scratch);
	return outcome;
}

static void read_leaf(struct tree *tree, size_t leaf)
{
	const uint32_t node = tree->node_of_leaf[leaf];
	double *seconds = tree->free_seconds + (tree->leaf_count + leaf) * tree->level_count;

	for (size_t level = 0; level < tree->cpu_levels.count; level++)
		*seconds++ = calendar_free_seconds(
			tree->calendar, tree_share(tree, node, tree->cpu_levels.needs[level]));
	for (size_t level = 0; level < tree->gpu_levels.count; level++)
		*seconds++ = calendar_free_seconds(
			tree->calendar, (struct share){ node, 1, tree->gpu_levels.needs[level] });
	for (size_t level = 0; level < tree->spare_level_count; level++)
		*seconds++ = calendar_spare_seconds(
			tree->calendar, tree_share(tree, node, tree->cpu_levels.needs[level]));
}

/* Returns whether anything changed. */
static bool read_children(struct tree *tree, size_t vertex)
{
	double *seconds = tree->free_seconds + vertex * tree->level_count;
	const double *left = tree->free_seconds + 2 * vertex * tree->level_count;
	const double *right = left + tree->level_count;
	bool changed = false;

	for (size_t level = 0; level < tree->level_count; level++) {
		const double soonest = lesser(left[level], right[level]);

		changed |= soonest != seconds[level];
		seconds[level] = soonest;
	}
	return changed;
}

void tree_reset(struct tree *tree)
{
	for (size_t leaf = 0; leaf < tree->leaf_count; leaf++)
		read_leaf(tree, leaf);
	for (size_t vertex = tree->leaf_count - 1; vertex > 0; vertex--)
		read_children(tree, vertex);
}

void tree_update(struct tree *tree, uint32_t node)
{
	if (!scopes_allow(&tree->calendar->problem->scopes, node, tree->kind))
		return;

	const size_t leaf = tree->leaf_of_node[node];
	size_t vertex = (tree->leaf_count + leaf) / 2;

	read_leaf(tree, leaf);
	while (vertex > 0 && read_children(tree, vertex))
		vertex /= 2;
}

size_t levels_below(const struct levels *levels, uint32_t need)
{
	size_t level = levels->count - 1;

	while (level > 0 && levels->needs[level] > need)
		level--;
	return level;
}
