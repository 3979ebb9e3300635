/* pace.c - speeds where they are known, and the same kind of node where they are not */

#include "plugin/snapshot/pace.h"

#include <math.h>

#include "conf/job_comment.h"
#include "plugin/slurm/gres.h"
#include "plugin/snapshot/job_request.h"

static bool rests_on_estimates(const struct inventory *inventory, const job_record_t *job,
                               const struct fit *fit)
{
	if (isinf(job_request_time_left_seconds(job)))
		return false;
	for (size_t i = 0; i < inventory->cluster.class_count; i++) {
		const struct inventory_class *class = &inventory->classes[i];

		if (class->speed_is_estimated && bit_overlap_any(class->nodes, fit->nodes))
			return true;
	}
	return false;
}

double pace_least_speed(const struct inventory *inventory, const job_record_t *job,
                        const struct fit *fit)
{
	const double limit_seconds = job_request_time_left_seconds(job);
	double work_seconds;

	if (isinf(limit_seconds))
		return 0;
	if (job_comment_runtime(job->comment, &work_seconds) &&
	    !rests_on_estimates(inventory, job, fit))
		return work_seconds / limit_seconds;
	return fit->idle_choice_stands ? fit->idle_speed : INFINITY;
}

/* A job for whole nodes gets all their GPUs, whichever type it names. */
static bool may_get_any_gpu(const job_record_t *job)
{
	return gres_job_asks_for_gpus(job) &&
	       (!gres_job_names_gpu_type(job) || compat_takes_whole_nodes(job));
}

/* Nodes with several types of GPU might give the job another, so they are like no other node. GPUs
 * that have no type are known to be alike only within an entry.
 */
static bool gpus_are_comparable(const struct inventory_class *a, const struct inventory_class *b)
{
	const bool are_alike = a->gpu_type == b->gpu_type && a->gpu_type != GPU_TYPE_MIXED &&
	                       (a->gpu_type != GPU_TYPE_UNNAMED || a->entry == b->entry);

	return are_alike || (a->gpu_speed_is_known && b->gpu_speed_is_known);
}

static bool gpus_compare_with(const struct inventory *inventory,
                              const struct inventory_class *class, bitstr_t *nodes)
{
	for (size_t i = 0; i < inventory->cluster.class_count; i++) {
		const struct inventory_class *other = &inventory->classes[i];

		if (!gpus_are_comparable(class, other) && bit_overlap_any(other->nodes, nodes))
			return false;
	}
	return true;
}

static bool shares_entry_with(const struct inventory *inventory,
                              const struct inventory_class *class, bitstr_t *nodes)
{
	for (size_t i = 0; i < inventory->cluster.class_count; i++) {
		const struct inventory_class *other = &inventory->classes[i];

		if (other->entry == class->entry && bit_overlap_any(other->nodes, nodes))
			return true;
	}
	return false;
}

bool pace_is_unknown(const struct inventory *inventory, const job_record_t *job,
                     const struct fit *fit)
{
	for (size_t i = 0; may_get_any_gpu(job) && i < inventory->cluster.class_count; i++) {
		const struct inventory_class *class = &inventory->classes[i];

		if (bit_overlap_any(class->nodes, fit->nodes) &&
		    !gpus_compare_with(inventory, class, fit->nodes))
			return true;
	}
	return rests_on_estimates(inventory, job, fit);
}

void pace_drop_unsafe(const struct inventory *inventory, const job_record_t *job,
                      const struct fit *fit, bitstr_t *stock, bitstr_t *nodes)
{
	const bool asks_for_gpus = gres_job_asks_for_gpus(job);
	const bool keeps_gpu_type = may_get_any_gpu(job);
	const bool keeps_entry = rests_on_estimates(inventory, job, fit);
	const double least_speed = fmin(pace_least_speed(inventory, job, fit),
	                                inventory_speed(inventory, stock, asks_for_gpus));
	bitstr_t *own = bit_copy(stock);

	bit_and(own, nodes);
	for (size_t i = 0; i < inventory->cluster.class_count; i++) {
		const struct inventory_class *class = &inventory->classes[i];

		if (!bit_overlap_any(class->nodes, nodes))
			continue;
		if (class_speed(&inventory->cluster.classes[i], asks_for_gpus) < least_speed ||
		    (keeps_gpu_type && !gpus_compare_with(inventory, class, stock)) ||
		    (keeps_entry && !shares_entry_with(inventory, class, stock) &&
		     !(fit->idle_choice_stands &&
		       shares_entry_with(inventory, class, fit->when_idle))))
			bit_and_not(nodes, class->nodes);
	}
	bit_or(nodes, own);
	FREE_NULL_BITMAP(own);
}
