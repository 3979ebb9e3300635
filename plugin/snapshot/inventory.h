/* inventory.h - Slurm's nodes, matched with energy.conf
 *
 * Core knows a node by its place in energy.conf's order, as `senergy plan` does, and Slurm by
 * its place in the node table. The inventory translates.
 */

#ifndef PLUGIN_SNAPSHOT_INVENTORY_H
#define PLUGIN_SNAPSHOT_INVENTORY_H

#include "plugin/slurm/compat.h"

#include "conf/energy_conf.h"

/* The entry of a node that energy.conf does not cover. */
#define ENTRY_UNLISTED UINT32_MAX

struct inventory_node {
	char *name;
	int slurm_index;
	uint32_t entry; /* of energy.conf */
	uint32_t weight;
	uint32_t cpus;
	uint32_t gpu_parts;
	uint64_t memory_mb;
	uint64_t hardware; /* the same for nodes that are alike to the select plugin */
};

struct inventory {
	struct cluster cluster;
	struct inventory_node *nodes;
	uint32_t *node_at;       /* by Slurm's index */
	bitstr_t *unlisted;      /* used last by every job */
	bitstr_t *kept_for_gres; /* used last by jobs that ask for no GRES */
	bitstr_t **class_nodes;
	/* A kind is the nodes of all classes that have the same hardware. */
	bitstr_t **kind_nodes;
	uint32_t *kind_of_class;
	size_t kind_count;
	bool power_saving;
	bool topology; /* the network decides which nodes go together */
	uint64_t signature;
	struct node_class *class_store;
	struct node *node_store;
};

/* These two need Slurm's locks. Returns NULL without memory. */
struct inventory *inventory_create(const struct energy_conf *conf, uint64_t epoch);
bool inventory_is_current(const struct inventory *inventory, uint64_t epoch);

void inventory_destroy(struct inventory *inventory);

/* Clears from `nodes` those that the job should use last. */
void inventory_drop_last_resorts(const struct inventory *inventory, bool uses_gres,
                                 bitstr_t *nodes);

/* The same nodes in the other numbering. A set is NULL without memory. */
struct nodeset *inventory_set_of(const struct inventory *inventory, bitstr_t *nodes);
void inventory_mark_shares(const struct inventory *inventory, const struct share *shares,
                           size_t share_count, bitstr_t *nodes);

/* A host list, for the caller to xfree. These need no lock. */
char *inventory_name_set(const struct inventory *inventory, const struct nodeset *set);
char *inventory_name_shares(const struct inventory *inventory, const struct share *shares,
                            size_t share_count);

#endif
