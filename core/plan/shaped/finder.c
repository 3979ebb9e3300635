/* finder.c - a best-first search of the tree for nodes with room */

#include "core/plan/shaped/finder.h"

#include <math.h>

#include "core/plan/gpu_requests.h"

/* One search. Nodes come up in order of time, and again each time that they have more to give. */
struct hunt {
	struct finder *finder;
	const struct task *task;
	const struct query *query;
	struct offer *offer;
	size_t cpu_level, gpu_level; /* of the tree; the second is for GPUs needed or spared */
	bool levels_are_exact;
	uint32_t gpu_parts;  /* needed on one node */
	uint32_t least_cpus; /* of use on one node */
	uint32_t most_cpus;
	uint64_t cpu_count; /* in the offer */
	size_t full_count;  /* of its shares that have most_cpus */
};

struct finder finder_create(size_t node_count, struct arena *arena)
{
	return (struct finder){
		.heap.entries = ARENA_ARRAY(arena, struct entry, node_count),
		.slot_of_leaf = ARENA_ARRAY(arena, uint32_t, node_count),
	};
}

static void expect(struct hunt *hunt, size_t vertex, double seconds)
{
	const struct entry entry = { greater(seconds, hunt->query->patience_seconds),
		                     hunt->query->tree->best_rank[vertex], (uint32_t)vertex };

	hunt->finder->step_count++;
	if (seconds < INFINITY && seconds <= hunt->query->latest_seconds)
		heap_push(&hunt->finder->heap, entry);
}

static void consider(struct hunt *hunt, size_t vertex)
{
	const struct tree *tree = hunt->query->tree;
	const double *by_level = tree->free_seconds + vertex * tree->level_count;
	double seconds = greater(by_level[hunt->cpu_level], by_level[hunt->gpu_level]);

	if (tree->best_rank[vertex] >= hunt->query->kept_count ||
	    !tree_holds(tree, hunt->task->scope, vertex))
		return;
	if (vertex >= tree->leaf_count && !hunt->levels_are_exact) {
		struct share share = tree_share(tree, tree->node_of_leaf[vertex - tree->leaf_count],
		                                hunt->least_cpus);

		share.gpu_parts = hunt->gpu_parts;
		seconds = hunt->query->spares_gpus ? calendar_spare_seconds(tree->calendar, share)
		                                   : calendar_free_seconds(tree->calendar, share);
	}
	expect(hunt, vertex, seconds);
}

/* Starts from the fewest vertices that cover the query's groups. */
static void cover_groups(struct hunt *hunt)
{
	const struct tree *tree = hunt->query->tree;
	const size_t first = hunt->query->first_group;
	size_t low = tree->leaf_count + (first > 0 ? tree->groups[first - 1].end_leaf : 0);
	size_t high = tree->leaf_count + tree->groups[hunt->query->last_group].end_leaf;

	for (; low < high; low /= 2, high /= 2) {
		if (low % 2)
			consider(hunt, low++);
		if (high % 2)
			consider(hunt, --high);
	}
}

static struct share *share_of(struct hunt *hunt, size_t leaf)
{
	const uint32_t node = hunt->query->tree->node_of_leaf[leaf];
	struct offer *offer = hunt->offer;
	uint32_t *slot = &hunt->finder->slot_of_leaf[leaf];

	if (*slot >= offer->share_count || offer->shares[*slot].node != node) {
		*slot = (uint32_t)offer->share_count++;
		offer->shares[*slot] = (struct share){ .node = node, .cpus = 0 };
	}
	return &offer->shares[*slot];
}

/* Adds to the offer what the entry's node has free at the entry's time. */
static void enlist(struct hunt *hunt, struct entry entry)
{
	const struct tree *tree = hunt->query->tree;
	const struct shape shape = hunt->task->shape;
	const uint32_t node = tree->node_of_leaf[entry.subject - tree->leaf_count];
	const uint32_t free_cpus = calendar_free_cpus(tree->calendar, node, entry.seconds);
	const uint32_t usable_cpus =
		hunt->query->spares_gpus ? calendar_spare_cpus(tree->calendar, node, entry.seconds)
					 : free_cpus;

	if (usable_cpus < tree_share(tree, node, hunt->least_cpus).cpus)
		return;

	struct share *share = share_of(hunt, entry.subject - tree->leaf_count);
	const uint64_t wanted =
		shape.nodes == 0 ? shape.cpus - hunt->cpu_count + share->cpus : hunt->most_cpus;
	const uint32_t cpus = (uint32_t)fewer(more(usable_cpus, share->cpus), wanted);

	hunt->cpu_count += cpus - share->cpus;
	hunt->full_count += cpus == hunt->most_cpus;
	share->cpus = cpus;
	if (shape.cpus > 0 && cpus < wanted)
		expect(hunt, entry.subject,
		       calendar_free_seconds(tree->calendar,
		                             (struct share){ node, free_cpus + 1, 0 }));
}

static bool is_enough(const struct hunt *hunt)
{
	const struct shape shape = hunt->task->shape;

	if (shape.nodes == 0)
		return hunt->cpu_count == shape.cpus;
	return hunt->offer->share_count >= shape.nodes &&
	       hunt->full_count >= shape.cpus % shape.nodes;
}

/* CPUs that do not divide evenly put one more on some nodes. The offer may hold too many nodes
 * by the time that it has enough of those.
 */
static void spread_evenly(struct hunt *hunt)
{
	struct offer *offer = hunt->offer;
	size_t larger = hunt->task->shape.cpus % hunt->task->shape.nodes;
	size_t smaller = hunt->task->shape.nodes - larger, count = 0;

	for (size_t i = 0; i < offer->share_count; i++) {
		const struct share share = offer->shares[i];

		if (larger > 0 && share.cpus == hunt->most_cpus) {
			offer->shares[count++] = share;
			larger--;
		} else if (smaller > 0) {
			offer->shares[count++] =
				(struct share){ .node = share.node, .cpus = hunt->least_cpus };
			smaller--;
		}
	}
	offer->share_count = count;
}

/* The first nodes take what does not divide evenly. */
static void spread_gpus(struct offer *offer, uint32_t gpu_parts)
{
	const struct gpu_spread spread = gpu_spread_over(gpu_parts, (uint32_t)offer->share_count);
	size_t over = gpu_parts - offer->share_count * spread.least_parts;

	for (size_t i = 0; i < offer->share_count; i++) {
		offer->shares[i].gpu_parts = over > 0 ? spread.most_parts : spread.least_parts;
		over -= offer->shares[i].gpu_parts - spread.least_parts;
	}
}

static void time_offer(struct offer *offer, const struct tree *tree)
{
	const struct calendar *calendar = tree->calendar;

	offer->start_seconds = 0;
	offer->speed = INFINITY;
	for (size_t i = 0; i < offer->share_count; i++) {
		const struct share share = offer->shares[i];

		offer->start_seconds =
			greater(calendar_free_seconds(calendar, share), offer->start_seconds);
		offer->speed = lesser(calendar->problem->hosts[share.node].speed[tree->kind],
		                      offer->speed);
	}
}

static void choose_levels(struct hunt *hunt)
{
	const struct tree *tree = hunt->query->tree;

	hunt->cpu_level = hunt->gpu_level = levels_below(&tree->cpu_levels, hunt->least_cpus);
	hunt->levels_are_exact = tree->cpu_levels.needs[hunt->cpu_level] == hunt->least_cpus;
	if (hunt->query->spares_gpus)
		hunt->gpu_level += tree->cpu_levels.count;
	if (hunt->gpu_parts > 0) {
		const size_t level = levels_below(&tree->gpu_levels, hunt->gpu_parts);

		hunt->gpu_level = tree->cpu_levels.count + level;
		hunt->levels_are_exact &= tree->gpu_levels.needs[level] == hunt->gpu_parts;
	}
}

bool finder_gather(struct finder *finder, const struct task *task, const struct query *query,
                   struct offer *offer)
{
	const struct problem *problem = query->tree->calendar->problem;
	const uint32_t need = shape_need(task->shape);
	const bool uneven = task->shape.nodes > 0 && task->shape.cpus % task->shape.nodes > 0;
	struct hunt hunt = {
		.finder = finder,
		.task = task,
		.query = query,
		.offer = offer,
		.gpu_parts = problem_scope(problem, task)->gpu_parts,
		.least_cpus = need,
		.most_cpus = need + uneven,
	};

	finder->heap.count = offer->share_count = 0;
	choose_levels(&hunt);
	cover_groups(&hunt);
	while (!is_enough(&hunt)) {
		if (finder->heap.count == 0)
			return false;

		const struct entry entry = heap_pop(&finder->heap);

		if (entry.subject >= query->tree->leaf_count) {
			enlist(&hunt, entry);
		} else {
			consider(&hunt, 2 * (size_t)entry.subject);
			consider(&hunt, 2 * (size_t)entry.subject + 1);
		}
	}
	if (uneven)
		spread_evenly(&hunt);
	if (hunt.gpu_parts > 0 && offer->share_count > 0)
		spread_gpus(offer, problem->batch->jobs[task->job].gpu_parts);
	time_offer(offer, query->tree);
	return true;
}
