/* cost_weights.c - milliwatts over speed, with a node's power state to break ties */

#include "plugin/apply/cost_weights.h"

#include <math.h>

#include "plugin/slurm/gres.h"
#include "plugin/snapshot/job_request.h"

enum {
	POWER_STATES = 4,                               /* told apart in a weight's lowest bits */
	MOST_MILLIWATTS = (1 << 24) / POWER_STATES - 1, /* Slurm shifts a weight by 8 bits, in 32 */
};

uint32_t *cost_weights(const struct node_search *search, double gpus_per_cpu, enum cost_unit unit)
{
	const struct inventory *inventory = search->inventory;
	const bool wants_gpus = gres_job_asks_for_gpus(search->job);
	uint32_t *weights = xcalloc((size_t)node_record_count, sizeof(*weights));

	for (uint32_t node = 0; node < inventory->cluster.node_count; node++) {
		const struct node_class *class = cluster_class_of(&inventory->cluster, node);
		const int index = inventory->nodes[node].slurm_index;
		const bool may_sleep = inventory->cluster.nodes[node].power != NODE_ALWAYS_ON;
		const double threads =
			unit == COST_BY_CORE ? MAX(node_record_table_ptr[index]->tpc, 1) : 1;
		const double cpus = unit == COST_BY_NODE ? class->cpus : threads;
		const double gpus = unit == COST_BY_NODE ? class->gpus : gpus_per_cpu;
		const double watts = class_job_watts(class, cpus, gpus, may_sleep) /
		                     class_speed(class, wants_gpus);

		weights[index] = (uint32_t)fmin(1000 * watts, MOST_MILLIWATTS) * POWER_STATES;
		if (may_sleep && !inventory->topology)
			weights[index] += IS_NODE_POWERED_DOWN(node_record_table_ptr[index])
			                          ? 2U
			                          : !search->allocations->busy_cpus[node];
	}
	return weights;
}

enum cost_unit cost_unit_of(const job_record_t *job)
{
	return compat_takes_whole_nodes(job) ? COST_BY_NODE : COST_BY_CPU;
}

static bool site_has_weights(const struct inventory *inventory)
{
	for (size_t node = 1; node < inventory->cluster.node_count; node++) {
		if (inventory->nodes[node].weight != inventory->nodes[0].weight)
			return true;
	}
	return false;
}

static void put_slow_nodes_last(uint32_t *weights, const struct node_search *search,
                                double least_speed)
{
	const struct inventory *inventory = search->inventory;
	const bool wants_gpus = gres_job_asks_for_gpus(search->job);

	for (uint32_t node = 0; node < inventory->cluster.node_count; node++) {
		if (class_speed(cluster_class_of(&inventory->cluster, node), wants_gpus) <
		    least_speed)
			weights[inventory->nodes[node].slurm_index] =
				MOST_MILLIWATTS * POWER_STATES;
	}
}

/* Of what Slurm selects by these weights; INFINITY for nothing. */
static double joules_by(const uint32_t *weights, const struct node_search *search, bitstr_t *nodes)
{
	struct choice choice = { .joules = INFINITY };

	if (selection_now(&choice.selection, search->job, nodes, weights))
		choice_price(&choice, search);
	selection_clear(&choice.selection);
	return choice.joules;
}

uint32_t *cost_weights_for_stock(const struct node_search *search, bitstr_t *ready,
                                 const struct selection *room)
{
	struct choice stock = { .selection = *room };

	if (site_has_weights(search->inventory))
		return NULL;
	choice_price(&stock, search);

	const double least_speed =
		fmin(job_request_needed_speed(search->job, search->runtimes), stock.speed);
	const double gpus_per_cpu =
		gres_job_asks_for_gpus(search->job)
			? gpus_per_cpu_of(room->each->gpu_parts, room->each->cpus)
			: 0;
	uint32_t *best = NULL;
	double least_joules = INFINITY;

	for (enum cost_unit unit = COST_BY_CPU; unit <= COST_BY_NODE; unit++) {
		uint32_t *weights = cost_weights(search, gpus_per_cpu, unit);

		put_slow_nodes_last(weights, search, least_speed);

		const double joules = joules_by(weights, search, ready);

		if (joules < least_joules ||
		    (joules == least_joules && unit == cost_unit_of(search->job))) {
			xfree(best);
			best = weights;
			least_joules = joules;
		} else {
			xfree(weights);
		}
	}
	return best;
}

bitstr_t *cost_weights_take_cheapest(bitstr_t *left, const uint32_t *weights)
{
	bitstr_t *cheapest = bit_alloc(node_record_count);
	uint32_t least = UINT32_MAX;

	for (int i = 0; i < node_record_count; i++) {
		if (bit_test(left, i))
			least = MIN(least, weights[i] / POWER_STATES);
	}
	for (int i = 0; i < node_record_count; i++) {
		if (bit_test(left, i) && weights[i] / POWER_STATES == least)
			bit_set(cheapest, i);
	}
	bit_and_not(left, cheapest);
	return cheapest;
}
