/* demand.c - room for a job, counted node by node or from the ledger's totals */

#include "core/online/bookkeeping/demand.h"

#include <stdlib.h>
#include <string.h>

double allocation_cpus_kept(const struct occupancy *occupancy, const struct allocation *allocation)
{
	double cpus = 0;

	for (size_t i = 0; !occupancy->has_gpus && i < allocation->class_share_count; i++)
		cpus += allocation->class_shares[i].cpus;
	for (size_t i = 0; occupancy->has_gpus && i < allocation->job.share_count; i++) {
		const struct share share = allocation->job.shares[i];
		const struct footprint footprint = { .cpus = share.cpus,
			                             .extras.gpu_parts = share.gpu_parts };

		cpus += footprint_cpus_kept(&footprint,
		                            cluster_class_of(&occupancy->cluster, share.node));
	}
	return cpus;
}

double demand_mean_cpus(const struct occupancy *occupancy, const struct waiting_job *job)
{
	if (job->shape.cpus && !job->footprints && !job->extras.per_node.gpu_parts)
		return job->shape.cpus;

	const struct demand demand = demand_of(occupancy, job);
	const uint32_t units = units_needed(job->shape);
	double cpus = 0, all_units = 0;

	for (uint32_t i = 0; i < occupancy->cluster.class_count; i++) {
		const struct footprint footprint =
			demand_footprint(&demand, &occupancy->cluster, i, units);
		const double nodes =
			footprint.units ? (double)occupancy->classes[i].usable_count : 0;

		cpus += nodes * footprint_cpus_kept(&footprint, &occupancy->cluster.classes[i]);
		all_units += nodes * footprint.units;
	}
	return all_units > 0 ? units * cpus / all_units : 0;
}

static uint64_t left_of(uint64_t capacity, uint64_t held)
{
	return capacity > held ? capacity - held : 0;
}

inline uint32_t demand_units(const struct demand *demand, const struct occupancy *occupancy,
                             uint32_t node, struct load load)
{
	const struct node_class *class = cluster_class_of(&occupancy->cluster, node);
	const struct extras *capacity = &occupancy->capacities[node];
	const struct footprint *footprint =
		demand->footprints ? &demand->footprints[occupancy->nodes[node].class_index] : NULL;
	const struct extras *asked = footprint ? &footprint->extras : &demand->extras.per_node;
	const uint64_t memory_mb = left_of(capacity->memory_mb, load.extras.memory_mb);
	uint64_t cpus = left_of(class->cpus, load.cpus);

	if (!nodeset_has(occupancy->usable, node) || !nodeset_has(demand->allowed, node) ||
	    memory_mb < asked->memory_mb ||
	    left_of(capacity->gpu_parts, load.extras.gpu_parts) < asked->gpu_parts)
		return 0;
	if (footprint)
		return cpus && cpus >= footprint->cpus ? footprint->units : 0;
	if (demand->extras.memory_mb_per_cpu) {
		const uint64_t fed_cpus =
			(memory_mb - asked->memory_mb) / demand->extras.memory_mb_per_cpu;

		cpus = fed_cpus < cpus ? fed_cpus : cpus;
	}
	if (demand->node_cpus == DEMAND_ANY_CPUS)
		return (uint32_t)cpus;
	return cpus >= (demand->node_cpus == DEMAND_WHOLE_NODE ? class->cpus : demand->node_cpus);
}

static uint32_t units_on(const struct prospect *prospect, uint32_t node, struct load load)
{
	return demand_units(&prospect->demand, prospect->occupancy, node, load);
}

/* Unsigned arithmetic wraps, so a loss is a gain of its negative. */
static void gain(struct prospect *prospect, uint32_t class_index, uint64_t units)
{
	prospect->class_units[class_index] += units;
	prospect->units += units;
}

static inline void set_load(struct prospect *prospect, uint32_t node, struct load load)
{
	const uint64_t before = prospect->node_units[node];

	prospect->loads[node] = load;
	prospect->node_units[node] = units_on(prospect, node, load);
	gain(prospect, prospect->occupancy->nodes[node].class_index,
	     prospect->node_units[node] - before);
}

enum outcome prospect_init(struct prospect *prospect, const struct occupancy *occupancy,
                           const struct demand *demand)
{
	const struct cluster *cluster = &occupancy->cluster;

	*prospect = (struct prospect){ .occupancy = occupancy, .demand = *demand };
	prospect->class_units = calloc(cluster->class_count, sizeof(*prospect->class_units));
	if (!prospect->class_units)
		return OUTCOME_NO_MEMORY;
	if (demand_is_pooled(demand, occupancy)) {
		for (uint32_t i = 0; i < cluster->class_count; i++)
			gain(prospect, i, class_free_cpus(&occupancy->classes[i]));
		return OUTCOME_OK;
	}
	prospect->loads = malloc(cluster->node_count * sizeof(*prospect->loads));
	prospect->node_units = calloc(cluster->node_count, sizeof(*prospect->node_units));
	if (!prospect->loads || !prospect->node_units)
		return OUTCOME_NO_MEMORY;
	memcpy(prospect->loads, occupancy->loads, cluster->node_count * sizeof(*prospect->loads));
	for (uint32_t node = 0; node < cluster->node_count; node++) {
		if (occupancy->tiers[node] != TIER_NONE)
			set_load(prospect, node, prospect->loads[node]);
	}
	return OUTCOME_OK;
}

void prospect_release(struct prospect *prospect)
{
	free(prospect->loads);
	free(prospect->node_units);
	free(prospect->class_units);
}

void prospect_end_job(struct prospect *prospect, const struct allocation *allocation)
{
	if (!prospect->loads) {
		for (size_t i = 0; i < allocation->class_share_count; i++)
			gain(prospect, allocation->class_shares[i].class_index,
			     allocation->class_shares[i].cpus);
		return;
	}
	for (size_t i = 0; i < allocation->job.share_count; i++) {
		const struct share share = allocation->job.shares[i];
		const struct load load = running_job_load(&allocation->job, i);

		if (nodeset_has(prospect->demand.allowed, share.node))
			set_load(prospect, share.node,
			         load_minus(prospect->loads[share.node], load));
	}
}

uint32_t prospect_loss(const struct prospect *prospect, uint32_t node, struct load load)
{
	if (!prospect->loads)
		return (uint32_t)load.cpus;
	return prospect->node_units[node] -
	       units_on(prospect, node, load_plus(prospect->loads[node], load));
}

void prospect_add_load(struct prospect *prospect, uint32_t node, struct load load)
{
	if (prospect->loads)
		set_load(prospect, node, load_plus(prospect->loads[node], load));
	else
		gain(prospect, prospect->occupancy->nodes[node].class_index, -load.cpus);
}
