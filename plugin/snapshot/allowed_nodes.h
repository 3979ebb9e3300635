/* allowed_nodes.h - the sets of nodes that jobs can use, each kept once
 *
 * A long queue has few distinct sets, so what is slow is done per set and not per job.
 */

#ifndef PLUGIN_SNAPSHOT_ALLOWED_NODES_H
#define PLUGIN_SNAPSHOT_ALLOWED_NODES_H

#include "plugin/snapshot/inventory.h"

struct allowed_nodes {
	bitstr_t *nodes;
	struct nodeset *set;
	uint64_t hash; /* the same from one pass to the next */
	struct allowed_nodes *next;
};

/* Start it zeroed but for the inventory. */
struct allowed_sets {
	const struct inventory *inventory;
	struct allowed_nodes *first;
	size_t count;
	bool out_of_memory;
};

/* The set of exactly these nodes. NULL without memory, and past a few thousand distinct sets. */
const struct allowed_nodes *allowed_nodes_of(struct allowed_sets *sets, bitstr_t *nodes);

void allowed_sets_clear(struct allowed_sets *sets);

#endif
