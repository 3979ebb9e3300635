/* start_job.c - Slurm's own node selection and launch, within a mask */

#include "plugin/apply/start_job.h"

#include "plugin/slurm/reason.h"
#include "plugin/slurm/route.h"
#include "plugin/snapshot/job_request.h"

/* A job with a deadline runs for no longer than is left of it. */
static int select_within_deadline(job_record_t *job)
{
	const uint32_t asked_minutes = job->time_limit;
	const time_t left_minutes =
		admission_has_deadline(job) ? (job->deadline - time(NULL)) / 60 : 0;

	if (left_minutes > 0 && (double)left_minutes * 60 < job_request_limit_seconds(job))
		job->time_limit = (uint32_t)left_minutes;

	const int error_code = compat_select_nodes(job);

	if (error_code != SLURM_SUCCESS)
		job->time_limit = asked_minutes;
	return error_code;
}

/* Slurm preempts nothing for a job while it believes that the job's last victims are still ending.
 */
static int select_without_preempting(job_record_t *job)
{
	const time_t last_preemption = job->details->preempt_start_time;

	job->details->preempt_start_time = time(NULL);

	const int error_code = select_within_deadline(job);

	job->details->preempt_start_time = last_preemption;
	return error_code;
}

static void launch(job_record_t *job)
{
	last_job_update = time(NULL);
	sched_info("Allocate %pJ NodeList=%s #CPUs=%u Partition=%s", (void *)job, job->nodes,
	           job->total_cpus, job->part_ptr->name);
	if (!job->batch_flag)
		srun_allocate(job);
	else if (!IS_JOB_CONFIGURING(job))
		launch_job(job);
}

static enum start_result failure_of(int error_code)
{
	if (error_code == ESLURM_ACCOUNTING_POLICY)
		return START_AT_LIMIT;
	if (compat_means_no_licence(error_code))
		return START_NO_LICENCE;
	return compat_means_no_room(error_code) ? START_NO_ROOM : START_NO_NODES;
}

/* Takes `mask`. */
static void restore_mask(job_record_t *job, bitstr_t *mask)
{
	FREE_NULL_BITMAP(job->details->exc_node_bitmap);
	job->details->exc_node_bitmap = mask;
}

enum start_result start_job(struct masks *masks, job_record_t *job, bitstr_t *nodes)
{
	const uint32_t job_id = job->job_id;
	bitstr_t *mask = job->details->exc_node_bitmap;

	job->details->exc_node_bitmap = NULL;
	mask_set(masks, job, nodes);
	reason_withdraw(job);

	const int error_code = nodes ? select_without_preempting(job) : select_within_deadline(job);

	/* When a task leaves an array, the id and a copy of the mask go to the remainder. */
	job_record_t *waiting = admission_find_pending(job_id);

	if (waiting != job)
		mask_set(masks, job, NULL);
	if (waiting)
		restore_mask(waiting, mask);
	else
		FREE_NULL_BITMAP(mask);
	if (waiting && waiting != job)
		route_leave(waiting);

	if (error_code == SLURM_SUCCESS) {
		launch(job);
		return START_OK;
	}
	if (nodes &&
	    (job->state_reason == FAIL_BAD_CONSTRAINTS || job->state_reason == WAIT_NODE_NOT_AVAIL))
		reason_set(job, WAIT_RESOURCES); /* our mask is to blame, not the request */
	return failure_of(error_code);
}
