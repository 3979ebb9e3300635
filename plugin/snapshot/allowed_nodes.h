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

struct reach {
	bitstr_t *nodes;
	struct nodeset *set;
	uint32_t count;
	uint32_t least_cpus, most_cpus; /* on any of them; at least 1 */
	uint32_t cpu_grain;             /* the finest among them */
	struct narrowing *narrowings;
	struct reach *next;
};

/* Start it zeroed but for the inventory. */
struct reaches {
	const struct inventory *inventory;
	struct reach *first;
	size_t count;
	bool out_of_memory;
};

/* Both return NULL without memory, and past a few thousand distinct sets. */

/* The reach of exactly these nodes. */
struct reach *reach_of(struct reaches *reaches, bitstr_t *nodes);

/* Those of a reach that meet a need, less the ones to be used last unless that leaves none. */
const struct reach *reach_narrow(struct reaches *reaches, struct reach *reach,
                                 const struct node_need *need);

void reaches_clear(struct reaches *reaches);

#endif
