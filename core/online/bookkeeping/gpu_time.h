/* gpu_time.h - for how much longer the GPUs of each node are expected to work */

#ifndef CORE_ONLINE_BOOKKEEPING_GPU_TIME_H
#define CORE_ONLINE_BOOKKEEPING_GPU_TIME_H

#include "core/online/bookkeeping/ledger.h"

/* All zero is ready for use. */
struct gpu_time {
	double *node_seconds; /* by node, summed over its busy GPUs */
	size_t capacity;
	size_t allocation_count; /* that the sums hold; 0 calls for new ones */
};

void gpu_time_release(struct gpu_time *time);

/* Adds the jobs that have started since the last call; none may have left. Returns false without
 * memory.
 */
bool gpu_time_update(struct gpu_time *time, const struct occupancy *occupancy, double now_seconds);

#endif
