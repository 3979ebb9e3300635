/* gpu_time.c - the running jobs' GPUs times the time that they have left */

#include "core/online/bookkeeping/gpu_time.h"

#include "core/array.h"

void gpu_time_release(struct gpu_time *time)
{
	free(time->node_seconds);
}

static void add_job(struct gpu_time *time, const struct allocation *allocation, double now_seconds)
{
	const struct running_job *job = &allocation->job;
	const double seconds = allocation_remaining_seconds(allocation, now_seconds);

	for (size_t i = 0; i < job->share_count; i++)
		time->node_seconds[job->shares[i].node] +=
			(double)running_job_load(job, i).extras.gpu_parts / GPU_PARTS * seconds;
}

bool gpu_time_update(struct gpu_time *time, const struct occupancy *occupancy, double now_seconds)
{
	if (!GROW(time->node_seconds, time->capacity, occupancy->cluster.node_count))
		return false;
	for (size_t node = 0; !time->allocation_count && node < occupancy->cluster.node_count;
	     node++)
		time->node_seconds[node] = 0;
	while (time->allocation_count < occupancy->allocation_count)
		add_job(time, &occupancy->allocations[time->allocation_count++], now_seconds);
	return true;
}
