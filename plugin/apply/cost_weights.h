/* cost_weights.h - Weights in the order of what each node would cost one job
 *
 * They go by Slurm's index, and are for the caller to xfree().
 */

#ifndef PLUGIN_APPLY_COST_WEIGHTS_H
#define PLUGIN_APPLY_COST_WEIGHTS_H

#include "plugin/apply/choice.h"

enum cost_unit {
	COST_BY_CPU,
	COST_BY_CORE,
	COST_BY_NODE,
};

static inline double gpus_per_cpu_of(uint32_t gpu_parts, uint32_t cpus)
{
	return (double)gpu_parts / GPU_PARTS / cpus;
}

/* Each node's joules for the job's kind of work, for one unit of it. Among equals, a node
 * that is kept awake anyway goes first, unless the network should choose.
 */
uint32_t *cost_weights(const struct node_search *search, double gpus_per_cpu, enum cost_unit unit);

/* A CPU, or a node for a job that takes whole ones. */
enum cost_unit cost_unit_of(const job_record_t *job);

/* For a job whose nodes Slurm must choose, and which it would now give `room` among `ready`: the
 * order in which that comes cheapest. Nodes that are slower than those, and too slow for the job,
 * come last. NULL if the site has Weights of its own.
 */
uint32_t *cost_weights_for_stock(const struct node_search *search, bitstr_t *ready,
                                 const struct selection *room);

/* Takes the nodes of the lowest cost out of `left`. */
bitstr_t *cost_weights_take_cheapest(bitstr_t *left, const uint32_t *weights);

#endif
