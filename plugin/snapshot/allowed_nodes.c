/* allowed_nodes.c - the sets of nodes that jobs can use, each kept once */

#include "plugin/snapshot/allowed_nodes.h"

#include <stdlib.h>
#include <string.h>

enum {
	MOST_REACHES = 4096
};

struct narrowing {
	struct node_need need;
	const struct reach *result;
	struct narrowing *next;
};

static void measure(struct reach *reach, const struct inventory *inventory)
{
	const struct nodeset *set = reach->set;

	reach->most_cpus = 1;
	reach->least_cpus = reach->cpu_grain = reach->count ? UINT32_MAX : 1;
	for (size_t i = nodeset_next(set, 0); i < set->node_count; i = nodeset_next(set, i + 1)) {
		reach->least_cpus = MIN(reach->least_cpus, inventory->nodes[i].cpus);
		reach->most_cpus = MAX(reach->most_cpus, inventory->nodes[i].cpus);
		reach->cpu_grain = MIN(reach->cpu_grain, inventory->nodes[i].cpu_grain);
	}
}

static struct reach *add_reach(struct reaches *reaches, bitstr_t *nodes)
{
	struct reach *reach = malloc(sizeof(*reach));
	struct nodeset *set = inventory_set_of(reaches->inventory, nodes);

	if (!reach || !set) {
		free(reach);
		nodeset_destroy(set);
		reaches->out_of_memory = true;
		return NULL;
	}
	*reach = (struct reach){
		.nodes = bit_copy(nodes),
		.set = set,
		.count = (uint32_t)nodeset_count(set),
		.next = reaches->first,
	};
	measure(reach, reaches->inventory);
	reaches->first = reach;
	reaches->count++;
	return reach;
}

/* Neighbours in the queue tend to be alike, so a set that is found moves to the front. */
struct reach *reach_of(struct reaches *reaches, bitstr_t *nodes)
{
	for (struct reach **link = &reaches->first; *link; link = &(*link)->next) {
		struct reach *reach = *link;

		if (!bit_equal(reach->nodes, nodes))
			continue;
		*link = reach->next;
		reach->next = reaches->first;
		reaches->first = reach;
		return reach;
	}
	return reaches->count < MOST_REACHES ? add_reach(reaches, nodes) : NULL;
}

static bitstr_t *nodes_that_meet(const struct inventory *inventory, const struct reach *reach,
                                 const struct node_need *need)
{
	const struct nodeset *set = reach->set;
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

static const struct reach *narrow(struct reaches *reaches, const struct reach *reach,
                                  const struct node_need *need)
{
	bitstr_t *fit = nodes_that_meet(reaches->inventory, reach, need);
	bitstr_t *preferred = bit_copy(fit);

	inventory_drop_last_resorts(reaches->inventory, need->gres.amounts[0].plugin_id != 0,
	                            preferred);
	const struct reach *result = reach_of(reaches, bit_ffs(preferred) >= 0 ? preferred : fit);

	FREE_NULL_BITMAP(fit);
	FREE_NULL_BITMAP(preferred);
	return result;
}

const struct reach *reach_narrow(struct reaches *reaches, struct reach *reach,
                                 const struct node_need *need)
{
	for (const struct narrowing *known = reach->narrowings; known; known = known->next) {
		if (memcmp(&known->need, need, sizeof(*need)) == 0)
			return known->result;
	}

	struct narrowing *narrowing = malloc(sizeof(*narrowing));

	if (!narrowing) {
		reaches->out_of_memory = true;
		return NULL;
	}
	*narrowing = (struct narrowing){ *need, narrow(reaches, reach, need), reach->narrowings };
	reach->narrowings = narrowing;
	return narrowing->result;
}

static void reach_destroy(struct reach *reach)
{
	while (reach->narrowings) {
		struct narrowing *narrowing = reach->narrowings;

		reach->narrowings = narrowing->next;
		free(narrowing);
	}
	FREE_NULL_BITMAP(reach->nodes);
	nodeset_destroy(reach->set);
	free(reach);
}

void reaches_clear(struct reaches *reaches)
{
	while (reaches->first) {
		struct reach *reach = reaches->first;

		reaches->first = reach->next;
		reach_destroy(reach);
	}
	reaches->count = 0;
}
