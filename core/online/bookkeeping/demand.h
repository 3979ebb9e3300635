/* demand.h - what a job needs of a node, and how much of that a cluster has or will have
 *
 * Room is counted in units: CPUs for a job that may spread over any number of nodes, and
 * nodes for any other. Jobs that differ only in their number of units have the same demand.
 */

#ifndef CORE_ONLINE_BOOKKEEPING_DEMAND_H
#define CORE_ONLINE_BOOKKEEPING_DEMAND_H

#include "core/online/bookkeeping/ledger.h"
#include "core/online/bookkeeping/waiting_job.h"

#define DEMAND_ANY_CPUS 0
#define DEMAND_WHOLE_NODE UINT32_MAX

struct demand {
	const struct nodeset *allowed;
	struct extras_request extras; /* zero on a cluster that does not limit them */
	uint32_t node_cpus;           /* on each node, or one of the two values above */
};

struct demand demand_of(const struct occupancy *occupancy, const struct waiting_job *job);
bool demand_equal(const struct demand *a, const struct demand *b);

static inline uint32_t units_needed(struct shape shape)
{
	if (shape.nodes)
		return shape.nodes;
	return shape.cpus ? shape.cpus : 1;
}

/* The CPUs that one unit takes on a node of this class. */
static inline uint32_t demand_unit_cpus(const struct demand *demand, const struct node_class *class)
{
	if (demand->node_cpus == DEMAND_WHOLE_NODE)
		return class->cpus;
	return demand->node_cpus == DEMAND_ANY_CPUS ? 1 : demand->node_cpus;
}

/* Whether any CPU will do, so that the ledger's totals answer without a look at the nodes. */
bool demand_is_pooled(const struct demand *demand, const struct occupancy *occupancy);

/* The units that a node has to give under `load`; none if it is not usable and allowed. */
uint32_t demand_units(const struct demand *demand, const struct occupancy *occupancy, uint32_t node,
                      struct load load);

/* The room for one demand at a later time, found by letting running jobs end one by one. */
struct prospect {
	const struct occupancy *occupancy;
	struct demand demand;
	struct load *loads;    /* by node; NULL for a pooled demand */
	uint64_t *class_units; /* by class */
	uint64_t units;
};

/* Starts from the present. The prospect must be released whatever the outcome. */
enum outcome prospect_init(struct prospect *prospect, const struct occupancy *occupancy,
                           const struct demand *demand);
void prospect_release(struct prospect *prospect);
void prospect_end_job(struct prospect *prospect, const struct allocation *allocation);

/* The units that would be lost to one more load on a node. */
uint32_t prospect_loss(const struct prospect *prospect, uint32_t node, struct load load);
void prospect_add_load(struct prospect *prospect, uint32_t node, struct load load);

#endif
