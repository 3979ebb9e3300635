/* demand.c - the room that one node has for a job */

#include "core/online/bookkeeping/demand.h"

uint32_t demand_units(const struct demand *demand, const struct occupancy *occupancy, uint32_t node,
                      struct load load)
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
