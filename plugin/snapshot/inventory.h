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

/* A class is the nodes of one entry that have the same hardware and Weight. */
struct inventory_class {
	bitstr_t *nodes;
	uint32_t entry;
	uint32_t weight;
	uint32_t kind;
	uint64_t gpu_type; /* as gres_node_gpu_type() gives it */
	bool speed_is_estimated;
	bool gpu_speed_is_known; /* energy.conf states it, and not as an estimate */
};

struct inventory {
	struct cluster cluster;
	struct inventory_node *nodes;
	uint32_t *node_at;  /* by Slurm's index */
	bitstr_t *unlisted; /* used last by every job */
	struct inventory_class *classes;
	/* A kind is the nodes of all classes that have the same hardware. */
	bitstr_t **kind_nodes;
	size_t kind_count;
	bitstr_t *may_sleep;
	double longest_wake_seconds; /* of any of those, by Slurm's timeouts; 0 if there are none */
	bool topology;               /* the network decides which nodes go together */
	uint64_t signature;
	struct node_class *class_store;
	struct node *node_store;
};

/* These two need Slurm's locks. Returns NULL without memory. */
struct inventory *inventory_create(const struct energy_conf *conf, uint64_t epoch);
bool inventory_is_current(const struct inventory *inventory, uint64_t epoch);

void inventory_destroy(struct inventory *inventory);

/* The speed of the slowest of `nodes`; INFINITY for none. An unlisted node may be of any speed. */
double inventory_speed(const struct inventory *inventory, bitstr_t *nodes, bool asks_for_gpus);

/* The same nodes in the other numbering. A set is NULL without memory. */
struct nodeset *inventory_set_of(const struct inventory *inventory, bitstr_t *nodes);
void inventory_mark_set(const struct inventory *inventory, const struct nodeset *set,
                        bitstr_t *nodes);
void inventory_mark_shares(const struct inventory *inventory, const struct share *shares,
                           size_t share_count, bitstr_t *nodes);

/* The nodes of some shares, for the caller to free. */
bitstr_t *inventory_nodes_of(const struct inventory *inventory, const struct share *shares,
                             size_t share_count);

/* A host list, for the caller to xfree. These need no lock. */
char *inventory_name_set(const struct inventory *inventory, const struct nodeset *set);
char *inventory_name_shares(const struct inventory *inventory, const struct share *shares,
                            size_t share_count);

#endif
