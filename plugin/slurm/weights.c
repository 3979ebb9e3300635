/* weights.c - other Weights than the site's, for one node selection */

#include "plugin/slurm/weights.h"

uint32_t *weights_lend(bitstr_t *nodes, const uint32_t *weights)
{
	if (!weights)
		return NULL;

	uint32_t *site_weights = xcalloc((size_t)node_record_count, sizeof(*site_weights));
	const node_record_t *node;

	for (int i = 0; (node = next_node(&i)); i++)
		site_weights[i] = node->config_ptr->weight;
	for (int i = 0; (node = next_node(&i)); i++) {
		if (bit_test(nodes, i))
			node->config_ptr->weight = UINT32_MAX;
	}
	for (int i = 0; (node = next_node(&i)); i++) {
		if (bit_test(nodes, i))
			node->config_ptr->weight = MIN(node->config_ptr->weight, weights[i]);
	}
	return site_weights;
}

/* Node selection has left its own copy of each weight in the nodes, where backfill reads it. */
void weights_restore(uint32_t *site_weights)
{
	node_record_t *node;

	for (int i = 0; site_weights && (node = next_node(&i)); i++) {
		node->config_ptr->weight = site_weights[i];
		node->sched_weight = compat_sched_weight(node);
	}
	xfree(site_weights);
}
