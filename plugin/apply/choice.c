/* choice.c - what one allocation would cost, in joules and in stranded GPUs */

#include "plugin/apply/choice.h"

#include <math.h>

#include "plugin/slurm/gres.h"
#include "plugin/slurm/handling.h"
#include "plugin/slurm/node_filter.h"
#include "plugin/snapshot/job_request.h"

static const struct node_class *class_at(const struct node_search *search, int index)
{
	return cluster_class_of(&search->inventory->cluster, search->inventory->node_at[index]);
}

void choice_clear(struct choice *choice)
{
	selection_clear(&choice->selection);
	FREE_NULL_BITMAP(choice->mask);
	xfree(choice->weights);
	*choice = (struct choice){ 0 };
}

static uint32_t free_gpus_of(const struct node_search *search, uint32_t node)
{
	const uint64_t all_parts = search->inventory->nodes[node].gpu_parts;
	const uint64_t busy_parts =
		MIN(search->allocations->busy_extras[node].gpu_parts, all_parts);

	return (uint32_t)((all_parts - busy_parts + GPU_PARTS - 1) / GPU_PARTS);
}

/* A GPU is of no use without a CPU and memory beside it. */
static uint32_t gpus_stranded(const struct node_search *search, uint32_t node, uint32_t more_cpus,
                              uint64_t more_memory_mb)
{
	const uint32_t cpus = cluster_class_of(&search->inventory->cluster, node)->cpus;
	const uint32_t busy_cpus = search->allocations->busy_cpus[node] + more_cpus;
	const uint32_t free_gpus = free_gpus_of(search, node);

	if (search->allocations->busy_extras[node].memory_mb + more_memory_mb >=
	    search->inventory->nodes[node].memory_mb)
		return free_gpus;
	return free_gpus - MIN(free_gpus, cpus - MIN(cpus, busy_cpus));
}

/* A count of the busy CPUs does not tell where some are reserved, or not any will do. */
static bool is_count_in_doubt(const job_record_t *job, int index)
{
	const bool may_share = job->part_ptr->max_share & SHARED_FORCE ||
	                       slurm_conf.preempt_mode & PREEMPT_MODE_GANG ||
	                       handling_may_oversubscribe(job);

	return may_share &&
	       (handling_binds_to_sockets(job) || node_filter_has_reserved_cores(index));
}

bool choice_price(struct choice *choice, const struct node_search *search)
{
	const struct selection *selection = &choice->selection;
	struct share *shares = xcalloc(selection->node_count, sizeof(*shares));
	const bool wants_gpus = gres_job_asks_for_gpus(search->job);
	double speed = INFINITY;
	bool idle = true;

	for (uint32_t i = 0; i < selection->node_count; i++) {
		const struct selected_node *taken = &selection->each[i];
		const struct node_class *class = class_at(search, taken->index);
		const uint32_t node = search->inventory->node_at[taken->index];
		const uint32_t busy_cpus = search->allocations->busy_cpus[node];

		shares[i] = (struct share){ node, taken->cpus, taken->gpu_parts };
		speed = fmin(speed, class_speed(class, wants_gpus));
		idle &= busy_cpus + taken->cpus <= class->cpus;
		choice->may_share |= busy_cpus && is_count_in_doubt(search->job, taken->index);
		if (wants_gpus || !free_gpus_of(search, node))
			continue;
		choice->beside_gpus = true;
		choice->stranded_gpus +=
			gpus_stranded(search, node, taken->cpus, taken->memory_mb) -
			gpus_stranded(search, node, 0, 0);
	}

	/* A job for whole nodes holds their GPUs unasked, but does not go at their pace. */
	const double work_seconds =
		job_request_work_seconds(search->job, search->runtimes) / speed *
		shares_speed(&search->inventory->cluster, shares, selection->node_count);

	choice->speed = speed;
	choice->joules = shares_joules(search->allocations->occupancy, shares,
	                               selection->node_count, work_seconds);
	xfree(shares);
	return idle;
}
