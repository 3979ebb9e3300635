/* allowed_nodes.h - the sets of nodes that jobs can use, each kept once
 *
 * A long queue has few distinct sets, so what is slow is done per set and not per job.
 * Call the lookups under Slurm's locks.
 */

#ifndef PLUGIN_SNAPSHOT_ALLOWED_NODES_H
#define PLUGIN_SNAPSHOT_ALLOWED_NODES_H

#include "plugin/slurm/gres.h"
#include "plugin/snapshot/inventory.h"

/* What a job needs of each of its nodes. */
struct node_need {
	struct gres_need gres;
	uint32_t cpus;
	uint32_t tmp_disk_mb;
};

struct allowed_nodes {
	bitstr_t *nodes;
	struct nodeset *set;
	uint32_t count;
	uint32_t least_cpus, most_cpus; /* on any of them; at least 1 */
	uint32_t cpu_grain;             /* the finest among them */
	struct narrowing *narrowings;
	struct allowed_nodes *next;
};

/* Start it zeroed but for the inventory. */
struct allowed_sets {
	const struct inventory *inventory;
	struct allowed_nodes *first;
	size_t count;
	bool out_of_memory;
};

/* Both return NULL without memory, and past a few thousand distinct sets. */

/* The allowed nodes of exactly these nodes. */
struct allowed_nodes *allowed_nodes_of(struct allowed_sets *allowed_sets, bitstr_t *nodes);

/* Those of a allowed nodes that meet a need, less the ones to be used last unless that leaves none.
 */
const struct allowed_nodes *allowed_nodes_narrow(struct allowed_sets *allowed_sets,
                                                 struct allowed_nodes *allowed,
                                                 const struct node_need *need);

void allowed_sets_clear(struct allowed_sets *allowed_sets);

#endif
