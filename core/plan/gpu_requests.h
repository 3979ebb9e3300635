/* gpu_requests.h - over how many nodes a job's GPUs are spread, and which nodes have enough */

#ifndef CORE_PLAN_GPU_REQUESTS_H
#define CORE_PLAN_GPU_REQUESTS_H

#include "core/plan/arena.h"
#include "core/plan/plan.h"

/* GPUs spread evenly over nodes. Whole GPUs stay whole if there is one for each node. */
struct gpu_spread {
	uint32_t least_parts; /* on one node */
	uint32_t most_parts;
};

static inline struct gpu_spread gpu_spread_over(uint32_t gpu_parts, uint32_t node_count)
{
	const bool whole = gpu_parts % GPU_PARTS == 0 && gpu_parts / GPU_PARTS >= node_count;
	const uint32_t step = whole ? GPU_PARTS : 1, steps = gpu_parts / step;
	const uint32_t least_parts = steps / node_count * step;

	return (struct gpu_spread){ least_parts, least_parts + (steps % node_count ? step : 0) };
}

/* The same batch, in which every job with GPUs has a count of nodes and is allowed only on nodes
 * with enough. Such jobs share an allowed set only if they need as much of a node's GPUs. Returns
 * `batch` itself if no job has GPUs, and NULL without memory.
 */
const struct batch *gpu_requests_settle(const struct batch *batch, struct arena *arena);

#endif
