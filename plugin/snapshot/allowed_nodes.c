/* allowed_nodes.c - the sets of nodes that jobs can use, each kept once */

#include "plugin/snapshot/allowed_nodes.h"

#include <stdlib.h>
#include <string.h>

enum {
	MOST_ALLOWED_SETS = 4096
};

struct narrowing {
	struct node_need need;
	const struct allowed_nodes *result;
	struct narrowing *next;
};

static void measure(struct allowed_nodes *allowed, const struct inventory *inventory)
{
	const struct nodeset *set = allowed->set;

	allowed->most_cpus = 1;
	allowed->least_cpus = allowed->cpu_grain = allowed->count ? UINT32_MAX : 1;
	for (size_t i = nodeset_next(set, 0); i < set->node_count; i = nodeset_next(set, i + 1)) {
		allowed->least_cpus = MIN(allowed->least_cpus, inventory->nodes[i].cpus);
		allowed->most_cpus = MAX(allowed->most_cpus, inventory->nodes[i].cpus);
		allowed->cpu_grain = MIN(allowed->cpu_grain, inventory->nodes[i].cpu_grain);
	}
}

static struct allowed_nodes *add_set(struct allowed_sets *allowed_sets, bitstr_t *nodes)
{
	struct allowed_nodes *allowed = malloc(sizeof(*allowed));
	struct nodeset *set = inventory_set_of(allowed_sets->inventory, nodes);

	if (!allowed || !set) {
		free(allowed);
		nodeset_destroy(set);
		allowed_sets->out_of_memory = true;
		return NULL;
	}
	*allowed = (struct allowed_nodes){
		.nodes = bit_copy(nodes),
		.set = set,
		.count = (uint32_t)nodeset_count(set),
		.next = allowed_sets->first,
	};
	measure(allowed, allowed_sets->inventory);
	allowed_sets->first = allowed;
	allowed_sets->count++;
	return allowed;
}

/* Neighbours in the queue tend to be alike, so a set that is found moves to the front. */
struct allowed_nodes *allowed_nodes_of(struct allowed_sets *allowed_sets, bitstr_t *nodes)
{
	for (struct allowed_nodes **link = &allowed_sets->first; *link; link = &(*link)->next) {
		struct allowed_nodes *allowed = *link;

		if (!bit_equal(allowed->nodes, nodes))
			continue;
		*link = allowed->next;
		allowed->next = allowed_sets->first;
		allowed_sets->first = allowed;
		return allowed;
	}
	return allowed_sets->count < MOST_ALLOWED_SETS ? add_set(allowed_sets, nodes) : NULL;
}

static bitstr_t *nodes_that_meet(const struct inventory *inventory,
                                 const struct allowed_nodes *allowed, const struct node_need *need)
{
	const struct nodeset *set = allowed->set;
	bitstr_t *nodes = bit_alloc(node_record_count);

	for (size_t i = nodeset_next(set, 0); i < set->node_count; i = nodeset_next(set, i + 1)) {
		const int index = inventory->nodes[i].slurm_index;
		const node_record_t *node = node_record_table_ptr[index];

		if (inventory->nodes[i].cpus >= need->cpus && node->tmp_disk >= need->tmp_disk_mb &&
		    gres_node_meets(node, &need->gres))
			bit_set(nodes, index);
	}
	return nodes;
}

static const struct allowed_nodes *narrow(struct allowed_sets *allowed_sets,
                                          const struct allowed_nodes *allowed,
                                          const struct node_need *need)
{
	bitstr_t *fit = nodes_that_meet(allowed_sets->inventory, allowed, need);
	bitstr_t *preferred = bit_copy(fit);

	inventory_drop_last_resorts(allowed_sets->inventory, need->gres.amounts[0].plugin_id != 0,
	                            preferred);
	const struct allowed_nodes *result =
		allowed_nodes_of(allowed_sets, bit_ffs(preferred) >= 0 ? preferred : fit);

	FREE_NULL_BITMAP(fit);
	FREE_NULL_BITMAP(preferred);
	return result;
}

const struct allowed_nodes *allowed_nodes_narrow(struct allowed_sets *allowed_sets,
                                                 struct allowed_nodes *allowed,
                                                 const struct node_need *need)
{
	for (const struct narrowing *known = allowed->narrowings; known; known = known->next) {
		if (memcmp(&known->need, need, sizeof(*need)) == 0)
			return known->result;
	}

	struct narrowing *narrowing = malloc(sizeof(*narrowing));

	if (!narrowing) {
		allowed_sets->out_of_memory = true;
		return NULL;
	}
	*narrowing = (struct narrowing){ *need, narrow(allowed_sets, allowed, need),
		                         allowed->narrowings };
	allowed->narrowings = narrowing;
	return narrowing->result;
}

static void allowed_nodes_destroy(struct allowed_nodes *allowed)
{
	while (allowed->narrowings) {
		struct narrowing *narrowing = allowed->narrowings;

		allowed->narrowings = narrowing->next;
		free(narrowing);
	}
	FREE_NULL_BITMAP(allowed->nodes);
	nodeset_destroy(allowed->set);
	free(allowed);
}

void allowed_sets_clear(struct allowed_sets *allowed_sets)
{
	while (allowed_sets->first) {
		struct allowed_nodes *allowed = allowed_sets->first;

		allowed_sets->first = allowed->next;
		allowed_nodes_destroy(allowed);
	}
	allowed_sets->count = 0;
}
