/* departure.c - the one check between the decision's nodes and stock Slurm's */

#include "plugin/apply/departure.h"

#include "core/plan/numbers.h"
#include "plugin/slurm/node_filter.h"
#include "plugin/slurm/power_saving.h"
#include "plugin/snapshot/pace.h"

/* The highest Weight among some nodes, and how many of them have it. */
struct heaviest {
	uint32_t weight;
	int node_count;
};

static const struct snapshot *snapshot_of(const struct departure *departure)
{
	return departure->application->snapshot;
}

static const struct waiting_job *waiting_of(const struct departure *departure)
{
	return &snapshot_of(departure)->queue->waiting[departure->waiting];
}

/* The decision has judged a batch plan whole, in its Weights and its joules. */
static bool is_judged_whole(const struct departure *departure)
{
	return verdict_of(departure->application, departure->waiting)->by_batch_plan &&
	       waiting_of(departure)->max_delay_seconds > 0;
}

static bool heeds_weights(const struct departure *departure)
{
	return departure->application->policy->algorithm != ALGORITHM_PAPER &&
	       !is_judged_whole(departure);
}

static struct heaviest heaviest_of(const struct inventory *inventory, bitstr_t *nodes)
{
	struct heaviest heaviest = { 0 };

	for (size_t i = 0; i < inventory->cluster.class_count; i++) {
		const struct inventory_class *class = &inventory->classes[i];
		const int count = bit_overlap(nodes, class->nodes);

		if (count && class->weight > heaviest.weight)
			heaviest = (struct heaviest){ class->weight, 0 };
		if (class->weight == heaviest.weight)
			heaviest.node_count += count;
	}
	return heaviest;
}

bool departure_is_safe(const struct departure *departure, bitstr_t *nodes, bitstr_t *stock)
{
	const struct inventory *inventory = snapshot_of(departure)->inventory;

	if (heeds_weights(departure) &&
	    heaviest_of(inventory, nodes).weight > heaviest_of(inventory, stock).weight)
		return false;
	if (!waiting_of(departure)->may_wake && power_must_boot(nodes) && !power_must_boot(stock))
		return false;

	bitstr_t *fast_enough = bit_copy(nodes);

	pace_drop_unsafe(inventory, departure->job, departure->candidate->fit, stock, fast_enough);

	const bool all_are = bit_equal(fast_enough, nodes);

	FREE_NULL_BITMAP(fast_enough);
	return all_are;
}

/* Where stock Slurm takes heavy nodes only for want of lighter ones, the job gets no more of them.
 */
static bool spares_heavy_nodes(const struct departure *departure, const struct selection *ours,
                               const struct selection *stock)
{
	const struct inventory *inventory = snapshot_of(departure)->inventory;
	const struct heaviest taken = heaviest_of(inventory, ours->nodes);
	const struct heaviest needed = heaviest_of(inventory, stock->nodes);

	return !heeds_weights(departure) || taken.weight < needed.weight ||
	       taken.node_count <= needed.node_count ||
	       (uint32_t)needed.node_count == stock->node_count;
}

/* Slurm has a job share CPUs, or suspend another, when no node offered has idle ones. A count
 * shows that there are some only where any will do, and none is reserved.
 */
static bool gets_idle_cpus(const struct departure *departure, const struct selection *selection)
{
	const struct snapshot *snapshot = snapshot_of(departure);

	for (uint32_t i = 0; i < selection->node_count; i++) {
		const struct selected_node *taken = &selection->each[i];
		const uint32_t node = snapshot->inventory->node_at[taken->index];
		const uint32_t busy_cpus = snapshot->allocations->busy_cpus[node];

		if (busy_cpus + taken->cpus > snapshot->inventory->nodes[node].cpus)
			return false;
		if (busy_cpus && handling_may_share_cpus(departure->job) &&
		    (!handling_is_countable(departure->job) ||
		     node_filter_has_reserved_cores(taken->index)))
			return false;
	}
	return true;
}

static double joules_of(const struct departure *departure, const struct selection *selection)
{
	const struct snapshot *snapshot = snapshot_of(departure);
	const struct waiting_job *waiting = waiting_of(departure);
	struct share *shares = snapshot->allocations->scratch_shares;

	for (uint32_t i = 0; i < selection->node_count; i++) {
		const struct selected_node *taken = &selection->each[i];

		shares[i] = (struct share){ snapshot->inventory->node_at[taken->index], taken->cpus,
			                    taken->gpu_parts };
	}
	return shares_joules(snapshot->allocations->occupancy, shares, selection->node_count,
	                     waiting->work_seconds, waiting->asks_for_gpus);
}

bool departure_is_allowed(const struct departure *departure, const struct selection *ours,
                          const struct selection *stock)
{
	if (!departure_is_safe(departure, ours->nodes, stock->nodes) ||
	    !spares_heavy_nodes(departure, ours, stock) || !gets_idle_cpus(departure, ours))
		return false;
	if (compat_has_node_range(departure->job) && ours->node_count < stock->node_count)
		return false;
	return is_judged_whole(departure) ||
	       !clearly_below(joules_of(departure, stock), joules_of(departure, ours));
}
