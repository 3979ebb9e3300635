/* demand.h - what a job needs of a node, and how much of that a node has
 *
 * Room is counted in units: CPUs for a job that may spread over any number of nodes, and
 * nodes for any other, of which a footprint may count one for several. Jobs that differ only in
 * their number of units have the same demand.
 */

#ifndef CORE_ONLINE_BOOKKEEPING_DEMAND_H
#define CORE_ONLINE_BOOKKEEPING_DEMAND_H

#include "core/online/bookkeeping/ledger.h"
#include "core/online/bookkeeping/waiting_job.h"

#define DEMAND_ANY_CPUS 0
#define DEMAND_WHOLE_NODE UINT32_MAX

struct demand {
	const struct nodeset *allowed;
	const struct footprint *footprints; /* by class, in place of what follows; or NULL */
	struct extras_request extras;       /* no memory on a cluster that does not limit it */
	uint32_t node_cpus;                 /* on each node, or one of the two values above */
};

static inline struct demand demand_of(const struct occupancy *occupancy,
                                      const struct waiting_job *job)
{
	const struct extras_request *asked = &job->extras;
	const bool counts_memory = occupancy->limits_extras;
	uint32_t node_cpus = DEMAND_ANY_CPUS;

	if (job->footprints)
		return (struct demand){ job->allowed, job->footprints, .node_cpus = 1 };
	if (!job->shape.cpus)
		node_cpus = DEMAND_WHOLE_NODE;
	else if (job->shape.nodes)
		node_cpus = (job->shape.cpus - 1) / job->shape.nodes + 1;
	return (struct demand){
		.allowed = job->allowed,
		.extras.per_node.memory_mb = counts_memory ? asked->per_node.memory_mb : 0,
		.extras.per_node.gpu_parts = asked->per_node.gpu_parts,
		.extras.memory_mb_per_cpu = counts_memory ? asked->memory_mb_per_cpu : 0,
		.node_cpus = node_cpus,
	};
}

static inline bool demand_equal(const struct demand *a, const struct demand *b)
{
	return a->allowed == b->allowed && a->footprints == b->footprints &&
	       a->node_cpus == b->node_cpus && extras_request_equal(&a->extras, &b->extras);
}

static inline uint32_t units_needed(struct shape shape)
{
	if (shape.nodes)
		return shape.nodes;
	return shape.cpus ? shape.cpus : 1;
}

/* On any class. */
static inline uint32_t job_least_cpus(const struct waiting_job *job)
{
	if (job->footprints)
		return 1;
	return job->shape.cpus ? job->shape.cpus : units_needed(job->shape);
}

/* What a job of `units` takes of one empty node of a class. */
static inline struct footprint demand_footprint(const struct demand *demand,
                                                const struct cluster *cluster, uint32_t class_index,
                                                uint32_t units)
{
	const uint32_t class_cpus = cluster->classes[class_index].cpus;
	struct footprint footprint = { 1, demand->node_cpus, demand->extras.per_node };

	if (demand->footprints)
		return demand->footprints[class_index];
	if (demand->node_cpus == DEMAND_WHOLE_NODE)
		footprint.cpus = class_cpus;
	else if (demand->node_cpus == DEMAND_ANY_CPUS)
		footprint.units = footprint.cpus = units < class_cpus ? units : class_cpus;
	return footprint;
}

/* What a job holds of a node on which it has `cpus`. */
static inline struct load demand_load(const struct demand *demand, uint32_t class_index,
                                      uint32_t cpus)
{
	if (!demand->footprints)
		return load_of(cpus, &demand->extras);
	return load_of(cpus, &(struct extras_request){
				     .per_node = demand->footprints[class_index].extras });
}

/* Whether any CPU will do, so that the ledger's totals answer without a look at the nodes. */
static inline bool demand_is_pooled(const struct demand *demand, const struct occupancy *occupancy)
{
	static const struct demand any_cpu = { .node_cpus = DEMAND_ANY_CPUS };

	return demand_equal(demand, &any_cpu) && !occupancy->overfull_count &&
	       occupancy->usable_count == occupancy->cluster.node_count;
}

/* The units that a node has to give under `load`; none if it is not usable and allowed. */
uint32_t demand_units(const struct demand *demand, const struct occupancy *occupancy, uint32_t node,
                      struct load load);

#endif
