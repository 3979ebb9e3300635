/* scopes.c - a batch's distinct allowed sets, and what each has room for */

#include "core/plan/scopes.h"

#include "core/plan/gpu_requests.h"
#include "core/plan/keyed.h"
#include "core/plan/numbers.h"

static struct scope scope_of(const struct job *job)
{
	struct scope scope = { .allowed = job->allowed };

	if (job->gpu_parts > 0)
		scope.gpu_parts = gpu_spread_over(job->gpu_parts, job->shape.nodes).most_parts;
	return scope;
}

/* Numbers the scopes in order of first appearance, so that addresses cannot sway the plan. */
static enum outcome collect(struct scopes *scopes, const struct batch *batch, struct arena *arena,
                            struct arena *scratch)
{
	size_t run_count = 0;

	for (size_t i = 0; i < batch->job_count; i++)
		run_count += i == 0 || batch->jobs[i].allowed != batch->jobs[i - 1].allowed;

	const size_t listed_count = run_count > 1 ? batch->job_count : run_count;
	const size_t slot_count = 2 * run_count + 1;
	uint32_t *slots = ARENA_ARRAY(scratch, uint32_t, slot_count); /* a scope + 1, or 0 */

	scopes->scopes = ARENA_ARRAY(arena, struct scope, run_count);
	scopes->scope_of_job = ARENA_ARRAY(arena, uint32_t, listed_count);
	if (!slots || arena->failed)
		return OUTCOME_NO_MEMORY;
	for (size_t i = 0; i < listed_count; i++) {
		const struct nodeset *allowed = batch->jobs[i].allowed;
		struct chance hash = { (uintptr_t)allowed };
		size_t slot = chance_below(&hash, slot_count);

		while (slots[slot] && scopes->scopes[slots[slot] - 1].allowed != allowed)
			slot = (slot + 1) % slot_count;
		if (!slots[slot]) {
			scopes->scopes[scopes->count++] = scope_of(&batch->jobs[i]);
			slots[slot] = (uint32_t)scopes->count;
		}
		scopes->scope_of_job[i] = slots[slot] - 1;
	}
	return OUTCOME_OK;
}

static enum outcome list_sizes(struct scopes *scopes, const struct cluster *cluster,
                               struct keyed *order, uint32_t *size_of_class)
{
	for (uint32_t i = 0; i < cluster->class_count; i++)
		order[i] = (struct keyed){ cluster->classes[i].cpus, i };
	if (keyed_sort(order, cluster->class_count) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	for (size_t i = 0; i < cluster->class_count; i++) {
		if (i == 0 || order[i].key != order[i - 1].key)
			scopes->sizes[scopes->size_count++] = (uint32_t)order[i].key;
		size_of_class[order[i].index] = (uint32_t)scopes->size_count - 1;
	}
	return OUTCOME_OK;
}

static void measure(struct scope *scope, const struct cluster *cluster,
                    const uint32_t *size_of_class, uint8_t *kinds_of_node)
{
	scope->fewest_cpus = UINT32_MAX;
	for (size_t node = scope_next(scope, 0); node < cluster->node_count;
	     node = scope_next(scope, node + 1)) {
		const struct node_class *class = cluster_class_of(cluster, node);

		scope->count_by_size[size_of_class[cluster->nodes[node].class_index]]++;
		scope->fewest_cpus = (uint32_t)fewer(scope->fewest_cpus, class->cpus);
		scope->most_cpus = (uint32_t)more(scope->most_cpus, class->cpus);
		scope->total_cpus += class->cpus;
		scope->top_speed =
			greater(class_speed(class, scope->gpu_parts > 0), scope->top_speed);
		kinds_of_node[node] |= (uint8_t)(1U << scope_kind(scope));
	}
}

/* Splits every cell into the nodes in the scope and the rest. `renumbering` has room for two
 * entries for each cell.
 */
static void split_cells(struct scopes *scopes, const struct scope *scope, size_t node_count,
                        uint32_t *renumbering)
{
	for (size_t half = 0; half < 2 * scopes->cell_count; half++)
		renumbering[half] = 0;
	scopes->cell_count = 1;
	for (size_t node = 0; node < node_count; node++) {
		const size_t half =
			2 * (size_t)scopes->cell_of_node[node] + nodeset_has(scope->allowed, node);

		if (half > 0 && !renumbering[half])
			renumbering[half] = (uint32_t)scopes->cell_count++;
		scopes->cell_of_node[node] = renumbering[half];
	}
}

static enum outcome examine(struct scopes *scopes, const struct cluster *cluster,
                            struct arena *arena, struct arena *scratch)
{
	struct keyed *order = ARENA_ARRAY(scratch, struct keyed, cluster->class_count);
	uint32_t *size_of_class = ARENA_ARRAY(scratch, uint32_t, cluster->class_count);
	uint32_t *renumbering = ARENA_ARRAY(scratch, uint32_t, 2 * (cluster->node_count + 1));

	scopes->sizes = ARENA_ARRAY(arena, uint32_t, cluster->class_count);
	scopes->cell_of_node = ARENA_ARRAY(arena, uint32_t, cluster->node_count);
	scopes->kinds_of_node = ARENA_ARRAY(arena, uint8_t, cluster->node_count);
	if (arena->failed || scratch->failed ||
	    list_sizes(scopes, cluster, order, size_of_class) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;

	uint32_t *counts = ARENA_ARRAY(arena, uint32_t, scopes->count * scopes->size_count);

	if (!counts)
		return OUTCOME_NO_MEMORY;
	for (size_t i = 0; i < scopes->count; i++) {
		struct scope *scope = &scopes->scopes[i];

		scope->count_by_size = counts + i * scopes->size_count;
		measure(scope, cluster, size_of_class, scopes->kinds_of_node);
		split_cells(scopes, scope, cluster->node_count, renumbering);
	}
	return OUTCOME_OK;
}

enum outcome scopes_survey(struct scopes *scopes, const struct batch *batch, struct arena *arena)
{
	struct arena scratch = { 0 };

	*scopes = (struct scopes){ .cell_count = 1 };

	enum outcome outcome = collect(scopes, batch, arena, &scratch);

	if (outcome == OUTCOME_OK)
		outcome = examine(scopes, batch->cluster, arena, &scratch);
	arena_release(&scratch);
	return outcome;
}

static size_t count_with(const struct scopes *scopes, const struct scope *scope, uint64_t cpus)
{
	size_t count = 0;

	for (size_t i = scopes->size_count; i > 0 && scopes->sizes[i - 1] >= cpus; i--)
		count += scope->count_by_size[i - 1];
	return count;
}

bool scopes_fit(const struct scopes *scopes, const struct scope *scope, struct shape shape)
{
	if (shape.nodes == 0)
		return shape.cpus <= scope->total_cpus;
	if (shape.cpus == 0)
		return count_with(scopes, scope, 1) >= shape.nodes;

	const uint64_t each = shape.cpus / shape.nodes;

	return each > 0 && count_with(scopes, scope, each) >= shape.nodes &&
	       count_with(scopes, scope, each + 1) >= shape.cpus % shape.nodes;
}
