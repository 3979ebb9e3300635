/* inventory.c - Slurm's nodes, matched with energy.conf */

#include "plugin/snapshot/inventory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/online/bookkeeping/idmap.h"
#include "plugin/slurm/gres.h"
#include "plugin/slurm/power_saving.h"

/* The sockets in "gpu:4(S:0-1)" come with a node's first word, and do not make it another kind. */
static uint64_t mix_gres(uint64_t hash, const char *gres)
{
	for (bool in_brackets = false; gres && *gres; gres++) {
		in_brackets |= *gres == '(';
		if (!in_brackets)
			hash = hash * 31 + (unsigned char)*gres;
		in_brackets &= *gres != ')';
	}
	return hash;
}

static uint64_t hardware_of(const node_record_t *node)
{
	const config_record_t *config = node->config_ptr;
	const uint64_t counts[] = {
		node->cpus_efctv,
		config->tot_sockets,
		config->cores,
		config->threads,
		config->real_memory - node->mem_spec_limit,
		config->tmp_disk,
	};
	uint64_t hash = 0;

	for (size_t i = 0; i < ARRAY_SIZE(counts); i++)
		hash = idmap_mix(hash, counts[i]);
	return mix_gres(hash, node->gres);
}

/* Covers what `scontrol update` and a node's registration can change within an epoch, and a new
 * node whose record has the address of a deleted one.
 */
static uint64_t signature_of(uint64_t epoch)
{
	uint64_t hash = epoch;
	const node_record_t *node;

	for (int i = 0; (node = next_node(&i)); i++) {
		hash = idmap_mix(idmap_mix(hash, node->config_ptr->weight), hardware_of(node));
		hash = idmap_mix(hash, (uint64_t)node->suspend_time << 32 |
		                               (uint32_t)power_longest_wake_seconds(node));
		for (const char *c = node->name; c && *c; c++)
			hash = hash * 31 + (unsigned char)*c;
	}
	return hash;
}

bool inventory_is_current(const struct inventory *inventory, uint64_t epoch)
{
	return inventory->signature == signature_of(epoch);
}

/* A node's record has a Weight too, but `scontrol update` changes only that of its config. */
static bool list_nodes(struct inventory *inventory, const struct energy_conf *conf)
{
	const node_record_t *record;

	for (int i = 0; (record = next_node(&i)); i++) {
		struct inventory_node *node = &inventory->nodes[inventory->cluster.node_count++];

		*node = (struct inventory_node){
			.name = strdup(record->name ? record->name : ""),
			.slurm_index = i,
			.weight = record->config_ptr->weight,
			.cpus = MAX(record->cpus_efctv, 1),
			.gpu_parts = gres_node_gpu_parts(record),
			.memory_mb = record->config_ptr->real_memory - record->mem_spec_limit,
			.hardware = hardware_of(record),
		};
		if (!node->name)
			return false;
		if (!energy_conf_find_class(conf, node->name, &node->entry)) {
			node->entry = ENTRY_UNLISTED;
			bit_set(inventory->unlisted, i);
		}
	}
	return true;
}

static int compare_nodes(const void *left, const void *right)
{
	const struct inventory_node *a = left, *b = right;

	if (a->entry != b->entry)
		return a->entry < b->entry ? -1 : 1;
	if (a->cpus != b->cpus)
		return a->cpus < b->cpus ? -1 : 1;
	if (a->weight != b->weight)
		return a->weight < b->weight ? -1 : 1;
	if (a->gpu_parts != b->gpu_parts)
		return a->gpu_parts < b->gpu_parts ? -1 : 1;
	if (a->memory_mb != b->memory_mb)
		return a->memory_mb < b->memory_mb ? -1 : 1;
	if (a->hardware != b->hardware)
		return a->hardware < b->hardware ? -1 : 1;
	return a->slurm_index - b->slurm_index;
}

/* An unlisted node is planned only for jobs that can go nowhere else, and then as the worst. */
static const struct node_class *costliest_class(const struct cluster *cluster)
{
	const struct node_class *worst = &cluster->classes[0];

	for (size_t i = 1; i < cluster->class_count; i++) {
		const struct node_class *class = &cluster->classes[i];

		if (class_extra_watts(class) / class->speed >
		    class_extra_watts(worst) / worst->speed)
			worst = class;
	}
	return worst;
}

static void add_class(struct inventory *inventory, const struct energy_conf *conf,
                      const struct inventory_node *node)
{
	const size_t index = inventory->cluster.class_count++;
	const bool listed = node->entry != ENTRY_UNLISTED;
	const struct provenance provenance =
		listed ? conf->provenance[node->entry] : (struct provenance){ 0 };
	struct node_class *class = &inventory->class_store[index];

	*class = listed ? conf->cluster.classes[node->entry] : *costliest_class(&conf->cluster);
	class->cpus = node->cpus;
	class->gpus = (node->gpu_parts + GPU_PARTS - 1) / GPU_PARTS;
	inventory->classes[index] = (struct inventory_class){
		.nodes = bit_alloc(node_record_count),
		.entry = node->entry,
		.weight = node->weight,
		.gpu_type = gres_node_gpu_type(node_record_table_ptr[node->slurm_index]),
		.speed_is_estimated = provenance.estimated & (FIGURE_SPEED | FIGURE_GPU_SPEED),
		.gpu_speed_is_known = figure_is_measured(provenance, FIGURE_GPU_SPEED),
	};
}

static void form_classes(struct inventory *inventory, const struct energy_conf *conf)
{
	const struct cluster *cluster = &inventory->cluster;

	for (uint32_t i = 0; i < cluster->node_count; i++) {
		const struct inventory_node *node = &inventory->nodes[i];
		const bool may_sleep = bit_test(inventory->may_sleep, node->slurm_index);

		if (i == 0 || node->entry != node[-1].entry || node->weight != node[-1].weight ||
		    node->hardware != node[-1].hardware)
			add_class(inventory, conf, node);
		bit_set(inventory->classes[cluster->class_count - 1].nodes, node->slurm_index);
		inventory->node_store[i] = (struct node){
			.class_index = (uint32_t)cluster->class_count - 1,
			.power = may_sleep ? NODE_MAY_SLEEP : NODE_ALWAYS_ON,
			.weight = node->weight,
		};
		inventory->node_at[node->slurm_index] = i;
		if (may_sleep)
			inventory->longest_wake_seconds =
				fmax(inventory->longest_wake_seconds,
			             power_longest_wake_seconds(
					     node_record_table_ptr[node->slurm_index]));
	}
}

static bool form_kinds(struct inventory *inventory)
{
	struct idmap kind_by_hardware = { 0 };
	bool formed = true;

	for (size_t i = 0; formed && i < inventory->cluster.node_count; i++) {
		const struct inventory_node *node = &inventory->nodes[i];
		size_t kind = idmap_get(&kind_by_hardware, node->hardware);

		if (kind == IDMAP_NONE) {
			kind = inventory->kind_count++;
			inventory->kind_nodes[kind] = bit_alloc(node_record_count);
			formed = idmap_put(&kind_by_hardware, node->hardware, kind) == OUTCOME_OK;
		}
		bit_set(inventory->kind_nodes[kind], node->slurm_index);
		inventory->classes[inventory->node_store[i].class_index].kind = (uint32_t)kind;
	}
	idmap_release(&kind_by_hardware);
	return formed;
}

struct inventory *inventory_create(const struct energy_conf *conf, uint64_t epoch)
{
	const size_t room = (size_t)node_record_count + 1;
	struct inventory *inventory = calloc(1, sizeof(*inventory));

	if (!inventory)
		return NULL;
	inventory->nodes = calloc(room, sizeof(*inventory->nodes));
	inventory->node_at = calloc(room, sizeof(*inventory->node_at));
	inventory->class_store = calloc(room, sizeof(*inventory->class_store));
	inventory->node_store = calloc(room, sizeof(*inventory->node_store));
	inventory->classes = calloc(room, sizeof(*inventory->classes));
	inventory->kind_nodes = calloc(room, sizeof(bitstr_t *));
	inventory->unlisted = bit_alloc(node_record_count);
	inventory->may_sleep = power_nodes_that_may_sleep();
	if (!inventory->nodes || !inventory->node_at || !inventory->class_store ||
	    !inventory->node_store || !inventory->classes || !inventory->kind_nodes ||
	    !list_nodes(inventory, conf)) {
		inventory_destroy(inventory);
		return NULL;
	}
	qsort(inventory->nodes, inventory->cluster.node_count, sizeof(*inventory->nodes),
	      compare_nodes);
	form_classes(inventory, conf);
	if (!form_kinds(inventory)) {
		inventory_destroy(inventory);
		return NULL;
	}
	inventory->cluster.classes = inventory->class_store;
	inventory->cluster.nodes = inventory->node_store;
	inventory->topology = compat_has_topology();
	inventory->signature = signature_of(epoch);
	return inventory;
}

void inventory_destroy(struct inventory *inventory)
{
	if (!inventory)
		return;
	for (size_t i = 0; i < inventory->cluster.node_count; i++)
		free(inventory->nodes[i].name);
	for (size_t i = 0; i < inventory->cluster.class_count; i++)
		FREE_NULL_BITMAP(inventory->classes[i].nodes);
	for (size_t i = 0; i < inventory->kind_count; i++)
		FREE_NULL_BITMAP(inventory->kind_nodes[i]);
	free(inventory->classes);
	free(inventory->kind_nodes);
	free(inventory->nodes);
	free(inventory->node_at);
	free(inventory->class_store);
	free(inventory->node_store);
	FREE_NULL_BITMAP(inventory->unlisted);
	FREE_NULL_BITMAP(inventory->may_sleep);
	free(inventory);
}

double inventory_speed(const struct inventory *inventory, bitstr_t *nodes, bool asks_for_gpus)
{
	double speed = INFINITY;

	for (size_t i = 0; i < inventory->cluster.class_count; i++) {
		if (inventory->classes[i].entry != ENTRY_UNLISTED &&
		    bit_overlap_any(nodes, inventory->classes[i].nodes))
			speed = fmin(speed,
			             class_speed(&inventory->cluster.classes[i], asks_for_gpus));
	}
	return speed;
}

struct nodeset *inventory_set_of(const struct inventory *inventory, bitstr_t *nodes)
{
	struct nodeset *set = nodeset_create(inventory->cluster.node_count);

	for (size_t i = 0; set && i < set->node_count; i++) {
		if (bit_test(nodes, inventory->nodes[i].slurm_index))
			nodeset_add(set, i);
	}
	return set;
}

void inventory_mark_set(const struct inventory *inventory, const struct nodeset *set,
                        bitstr_t *nodes)
{
	for (size_t i = nodeset_next(set, 0); i < set->node_count; i = nodeset_next(set, i + 1))
		bit_set(nodes, inventory->nodes[i].slurm_index);
}

void inventory_mark_shares(const struct inventory *inventory, const struct share *shares,
                           size_t share_count, bitstr_t *nodes)
{
	for (size_t i = 0; i < share_count; i++)
		bit_set(nodes, inventory->nodes[shares[i].node].slurm_index);
}

bitstr_t *inventory_nodes_of(const struct inventory *inventory, const struct share *shares,
                             size_t share_count)
{
	bitstr_t *nodes = bit_alloc(node_record_count);

	inventory_mark_shares(inventory, shares, share_count, nodes);
	return nodes;
}

/* Takes `hosts`. */
static char *ranged(compat_hostlist_t hosts)
{
	hostlist_sort(hosts);
	char *text = hostlist_ranged_string_xmalloc(hosts);

	hostlist_destroy(hosts);
	return text;
}

char *inventory_name_set(const struct inventory *inventory, const struct nodeset *set)
{
	compat_hostlist_t hosts = hostlist_create(NULL);

	for (size_t i = nodeset_next(set, 0); i < set->node_count; i = nodeset_next(set, i + 1))
		hostlist_push_host(hosts, inventory->nodes[i].name);
	return ranged(hosts);
}

char *inventory_name_shares(const struct inventory *inventory, const struct share *shares,
                            size_t share_count)
{
	if (share_count <= 1)
		return share_count ? xstrdup(inventory->nodes[shares->node].name) : NULL;

	compat_hostlist_t hosts = hostlist_create(NULL);

	for (size_t i = 0; i < share_count; i++)
		hostlist_push_host(hosts, inventory->nodes[shares[i].node].name);
	return ranged(hosts);
}
