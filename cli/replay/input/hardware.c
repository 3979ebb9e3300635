/* hardware.c - classes and facts for each node */

#include "cli/replay/input/hardware.h"

#include <math.h>
#include <stdlib.h>

#include "cli/output/host_text.h"
#include "cli/output/message.h"
#include "core/online/bookkeeping/idmap.h"

void hardware_from_conf(struct hardware *hardware, const struct energy_conf *conf)
{
	*hardware = (struct hardware){
		.conf = conf,
		.cluster = conf->cluster,
		.facts = must(calloc(conf->cluster.node_count + 1, sizeof(*hardware->facts))),
		.suspend_after_seconds = INFINITY,
	};
	for (size_t node = 0; node < conf->cluster.node_count; node++) {
		hardware->facts[node] = (struct node_facts){
			.name = conf->node_names[node],
			.entry = conf->cluster.nodes[node].class_index,
			.memory_mb = UINT64_MAX,
			.suspend_after_seconds = INFINITY,
		};
		hardware->has_gpus |= cluster_class_of(&conf->cluster, node)->gpus > 0;
	}
}

static bool runs_jobs(const struct site_conf *site, size_t index, bool is_live)
{
	const enum node_condition condition = site->nodes[index].condition;

	if (condition == NODE_FUTURE || (condition == NODE_OUT_OF_SERVICE && !is_live))
		return false;
	for (size_t i = 0; i < site->partition_count; i++) {
		if (nodeset_has(site->partitions[i].nodes, index))
			return true;
	}
	return !site->partition_count;
}

static uint32_t class_for(struct hardware *hardware, struct idmap *known, uint32_t entry,
                          const struct site_node *node)
{
	const uint64_t key = idmap_mix(idmap_mix(idmap_mix(1, entry), node->cpus), node->gpus);
	size_t index = idmap_get(known, key);

	if (index == IDMAP_NONE) {
		index = hardware->cluster.class_count++;
		hardware->classes[index] = hardware->conf->cluster.classes[entry];
		hardware->classes[index].cpus = node->cpus;
		hardware->classes[index].gpus = node->gpus;
		if (idmap_put(known, key, index) != OUTCOME_OK)
			out_of_memory();
	}
	return (uint32_t)index;
}

static void add_site_node(struct hardware *hardware, struct idmap *known, uint32_t index,
                          uint32_t entry)
{
	const struct site_node *node = &hardware->site->nodes[index];
	const bool limits_memory = hardware->site->allocates_memory && node->memory_mib;
	const size_t at = hardware->cluster.node_count++;

	hardware->nodes[at].class_index = class_for(hardware, known, entry, node);
	hardware->facts[at] = (struct node_facts){
		.name = node->name,
		.entry = entry,
		.site_index = index,
		.weight = node->weight,
		.memory_mb = limits_memory ? node->memory_mib : UINT64_MAX,
		.suspend_after_seconds = node->suspend_after_seconds,
	};
	hardware->has_gpus |= node->gpus > 0;
	hardware->limits_memory |= limits_memory;
	hardware->suspend_after_seconds =
		fmin(hardware->suspend_after_seconds, node->suspend_after_seconds);
}

static bool gpus_are_plausible(const struct hardware *hardware)
{
	struct conf_error error;

	for (size_t node = 0; node < hardware->cluster.node_count; node++) {
		if (!energy_conf_check_gpus(hardware->conf, hardware->facts[node].entry,
		                            cluster_class_of(&hardware->cluster, node)->gpus,
		                            &error)) {
			message_refusal(&error);
			return false;
		}
	}
	return true;
}

static void warn_of_unknown(struct host_text *unknown)
{
	if (!unknown->count)
		return;

	char *names = host_text_finish(unknown);

	message_warning("left out %s, as energy.conf gives no watts; name them, or add a DEFAULT",
	                names);
	free(names);
}

bool hardware_from_site(struct hardware *hardware, const struct energy_conf *conf,
                        const struct site_conf *site, bool is_live)
{
	struct host_text unknown = { 0 };
	struct idmap known = { 0 };

	*hardware = (struct hardware){
		.conf = conf,
		.site = site,
		.facts = must(calloc(site->node_count + 1, sizeof(*hardware->facts))),
		.suspend_after_seconds = INFINITY,
		.classes = must(calloc(site->node_count + 1, sizeof(*hardware->classes))),
		.nodes = must(calloc(site->node_count + 1, sizeof(*hardware->nodes))),
	};
	hardware->cluster =
		(struct cluster){ .classes = hardware->classes, .nodes = hardware->nodes };
	for (uint32_t index = 0, entry; index < site->node_count; index++) {
		if (!runs_jobs(site, index, is_live))
			continue;
		if (energy_conf_find_class(conf, site->nodes[index].name, &entry))
			add_site_node(hardware, &known, index, entry);
		else
			host_text_add(&unknown, site->nodes[index].name);
	}
	idmap_release(&known);
	warn_of_unknown(&unknown);
	if (hardware->cluster.node_count)
		return gpus_are_plausible(hardware);
	message_error("no node is both in a partition of the site and in energy.conf");
	return false;
}

void hardware_release(struct hardware *hardware)
{
	free(hardware->nodes);
	free(hardware->classes);
	free(hardware->facts);
}

double hardware_suspend_seconds(const struct hardware *hardware, size_t node, double tried_seconds)
{
	const double own_seconds = hardware->facts[node].suspend_after_seconds;
	const bool exempt = isinf(own_seconds) && isfinite(hardware->suspend_after_seconds);

	return isnan(tried_seconds) || exempt ? own_seconds : tried_seconds;
}
