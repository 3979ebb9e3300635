/* handling.c - how far a job can be planned for energy */

#include "plugin/slurm/handling.h"

#include <string.h>

static int is_below_tier(void *item, void *key)
{
	const part_record_t *partition = item, *own = key;

	return partition->priority_tier < own->priority_tier;
}

static bool qos_may_preempt(const job_record_t *job)
{
	assoc_mgr_lock_t levels = { .qos = READ_LOCK };

	assoc_mgr_lock(&levels);
	bitstr_t *victims = job->qos_ptr ? job->qos_ptr->preempt_bitstr : NULL;
	const bool may = victims && bit_ffs(victims) >= 0;

	assoc_mgr_unlock(&levels);
	return may;
}

bool handling_may_preempt(const job_record_t *job)
{
	if (!slurm_preemption_enabled())
		return false;
	return (slurm_conf.preempt_mode & PREEMPT_MODE_WITHIN) || qos_may_preempt(job) ||
	       (job->qos_ptr && (job->qos_ptr->preempt_mode & PREEMPT_MODE_WITHIN)) ||
	       list_find_first(part_list, is_below_tier, job->part_ptr);
}

/* With more than one job to a CPU, a full node still has room. */
static bool may_oversubscribe(const job_record_t *job)
{
	const uint16_t share = job->part_ptr->max_share;

	return (share & ~SHARED_FORCE) > 1 &&
	       ((share & SHARED_FORCE) || job->details->share_res == 1);
}

/* Offered a few cheap nodes, a job with a range of nodes would take fewer than it could have. */
static bool needs_slurms_choice(const job_record_t *job)
{
	const job_details_t *details = job->details;

	return compat_has_node_range(job) || may_oversubscribe(job) || job->burst_buffer ||
	       details->expanding_jobid || !details->min_nodes ||
	       (job->warn_flags & KILL_JOB_RESV) ||
	       (details->features && slurm_conf.node_features_plugins);
}

static bool escapes_the_model(const job_record_t *job)
{
	const job_details_t *details = job->details;
	bitstr_t *required = details->req_node_bitmap;

	return job->resv_name || job->resv_list || details->prefer || compat_qos_choices(job) ||
	       compat_has_placement_rules(job) ||
	       (details->features && strpbrk(details->features, "[*")) ||
	       (required && (uint32_t)bit_set_count(required) < details->min_nodes);
}

enum handling handling_of(const job_record_t *job)
{
	if (job->het_job_id || job->fed_details)
		return HANDLING_BACKFILL;
	if (needs_slurms_choice(job))
		return HANDLING_STOCK;
	if (escapes_the_model(job))
		return handling_may_preempt(job) ? HANDLING_STOCK : HANDLING_CHEAPEST;
	return HANDLING_PLANNED;
}

bool handling_is_urgent(const job_record_t *job)
{
	/* A licence that is free now may be taken by the time that a hold is over. */
	return !job->batch_flag || (job->deadline && job->deadline != NO_VAL) ||
	       job->license_list || handling_may_preempt(job);
}
