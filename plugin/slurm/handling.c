/* handling.c - how far a job can be planned for energy */

#include "plugin/slurm/handling.h"

#include <string.h>

#include "plugin/slurm/gres.h"

/* A count or a bracket puts a constraint on the job's nodes together. */
static bool groups_features(const job_details_t *details)
{
	return details->features_use && strpbrk(details->features_use, "[*");
}

/* What these get depends on more than the select plugin: on files, reboots, other jobs' ends,
 * which nodes lie inside a reservation, or on which group of features is tried first.
 */
static bool is_opaque(const job_record_t *job)
{
	const job_details_t *details = job->details;

	return job->burst_buffer || details->expanding_jobid || !details->min_nodes ||
	       (job->warn_flags & KILL_JOB_RESV) || groups_features(details) ||
	       (job->resv_name && job->resv_ptr && (job->resv_ptr->flags & RESERVE_FLAG_FLEX)) ||
	       (details->features_use && slurm_conf.node_features_plugins);
}

enum handling handling_of(const job_record_t *job)
{
	if (job->het_job_id || job->fed_details)
		return HANDLING_BACKFILL;
	return is_opaque(job) ? HANDLING_OPAQUE : HANDLING_PLANNED;
}

static bool is_set(uint16_t count)
{
	return count && count < NO_VAL16;
}

static bool binds_to_sockets(const job_record_t *job)
{
	const multi_core_data_t *layout = job->details->mc_ptr;

	return (job->bit_flags & GRES_ENFORCE_BIND) ||
	       (layout && (is_set(layout->sockets_per_node) || is_set(layout->cores_per_socket) ||
	                   is_set(layout->ntasks_per_socket)));
}

bool handling_is_countable(job_record_t *job)
{
	return !compat_has_node_range(job) && !compat_has_placement_rules(job) &&
	       !binds_to_sockets(job) && !compat_partition_caps_nodes(job) &&
	       gres_job_asks_only_for_gpus(job) && slurm_mcs_get_select(job) != 1;
}

bool handling_survives_node_failure(const job_record_t *job)
{
	return job->batch_flag && job->details->requeue;
}

static bool is_put_first(const job_record_t *job)
{
	return job->direct_set_prio || job->details->nice < NICE_OFFSET || compat_is_expedited(job);
}

/* Someone is waiting for it, or its time runs out, or a licence that is free now may be taken. Or
 * idle CPUs may be, and Slurm would then give it busy ones. Or it would rather be cut short than
 * wait.
 */
static bool cannot_wait(const job_record_t *job)
{
	return !job->batch_flag || (job->bit_flags & CRON_JOB) || job->resv_name ||
	       (job->deadline && job->deadline != NO_VAL) || job->license_list || job->time_min ||
	       handling_may_oversubscribe(job);
}

/* Only the first run of a workflow's first job is held, so that it loses one delay at most. */
bool handling_is_urgent(const job_record_t *job)
{
	const char *dependency = job->details->orig_dependency;

	return is_put_first(job) || cannot_wait(job) || job->restart_cnt ||
	       (dependency && dependency[0]);
}

bool handling_may_be_shortened(const job_record_t *job)
{
	if (!job->time_min || !IS_JOB_PENDING(job))
		return false;
	switch (job->state_reason) {
	case WAIT_NO_REASON:
	case WAIT_PRIORITY:
	case WAIT_RESOURCES:
	case WAIT_NODE_NOT_AVAIL:
	case WAIT_PART_TIME_LIMIT:
		return true;
	default:
		return job->state_reason == WAIT_RESERVATION && !job->resv_name;
	}
}

bool handling_may_oversubscribe(const job_record_t *job)
{
	const uint16_t share = job->part_ptr->max_share;

	return (share & ~SHARED_FORCE) > 1 &&
	       ((share & SHARED_FORCE) || job->details->share_res == 1);
}

bool handling_may_share_cpus(const job_record_t *job)
{
	return (job->part_ptr->max_share & SHARED_FORCE) ||
	       (slurm_conf.preempt_mode & PREEMPT_MODE_GANG) || handling_may_oversubscribe(job);
}

bool handling_may_preempt(job_record_t *job)
{
	if (!slurm_preemption_enabled() || !job->part_ptr->node_bitmap)
		return false;

	list_t *victims = slurm_find_preemptable_jobs(job);
	const bool found = victims && list_count(victims);

	FREE_NULL_LIST(victims);
	return found;
}

/* sbatch passes Slurm's own variables on, whatever --export says. */
bool handling_was_submitted_by_job(job_record_t *job)
{
	static const char variable[] = "SLURM_JOB_ID=";
	uint32_t count = 0;
	char **environment = get_job_env(job, &count);
	bool found = false;

	if (!environment)
		return false;
	for (uint32_t i = 0; i < count && !found; i++)
		found = environment[i] && !strncmp(environment[i], variable, sizeof(variable) - 1);
	xfree(environment[0]); /* one block holds all the texts */
	xfree(environment);
	return found;
}
