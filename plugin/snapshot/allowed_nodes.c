/* allowed_nodes.c - the sets of nodes that jobs can use, each kept once */

#include "plugin/snapshot/allowed_nodes.h"

#include <stdlib.h>

#include "core/online/bookkeeping/idmap.h"

enum {
	MOST_SETS = 4096
};

static const struct allowed_nodes *add_set(struct allowed_sets *sets, bitstr_t *nodes)
{
	struct allowed_nodes *allowed = malloc(sizeof(*allowed));
	struct nodeset *set = inventory_set_of(sets->inventory, nodes);

	if (!allowed || !set) {
		free(allowed);
		nodeset_destroy(set);
		sets->out_of_memory = true;
		return NULL;
	}
	*allowed =
		(struct allowed_nodes){ .nodes = bit_copy(nodes), .set = set, .next = sets->first };
	for (size_t word = 0; word * NODESET_WORD_BITS < set->node_count; word++)
		allowed->hash = idmap_mix(allowed->hash + 1, set->words[word]);
	sets->first = allowed;
	sets->count++;
	return allowed;
}

/* Neighbours in the queue tend to be alike, so a set that is found moves to the front. */
const struct allowed_nodes *allowed_nodes_of(struct allowed_sets *sets, bitstr_t *nodes)
{
	for (struct allowed_nodes **link = &sets->first; *link; link = &(*link)->next) {
		struct allowed_nodes *allowed = *link;

		if (!bit_equal(allowed->nodes, nodes))
			continue;
		*link = allowed->next;
		allowed->next = sets->first;
		sets->first = allowed;
		return allowed;
	}
	return sets->count < MOST_SETS ? add_set(sets, nodes) : NULL;
}

void allowed_sets_clear(struct allowed_sets *sets)
{
	while (sets->first) {
		struct allowed_nodes *allowed = sets->first;

		sets->first = allowed->next;
		FREE_NULL_BITMAP(allowed->nodes);
		nodeset_destroy(allowed->set);
		free(allowed);
	}
	sets->count = 0;
}
