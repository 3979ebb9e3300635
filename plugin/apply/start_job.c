/* start_job.c - the checks of Slurm's main scheduler, then its node selection and launch */

#include "plugin/apply/start_job.h"

#include "plugin/slurm/handling.h"
#include "plugin/slurm/reason.h"
#include "plugin/slurm/route.h"
#include "plugin/snapshot/job_request.h"

static bool is_pending(const job_record_t *job)
{
	return IS_JOB_PENDING(job) && !IS_JOB_COMPLETING(job) && !IS_JOB_REVOKED(job) &&
	       job->details && job->part_ptr;
}

job_record_t *start_find_pending(uint32_t job_id)
{
	job_record_t *job = find_job_record(job_id);

	return job && is_pending(job) ? job : NULL;
}

static bool has_licences(job_record_t *job)
{
	return !job->license_list || license_job_test(job, time(NULL), true) == SLURM_SUCCESS;
}

bool start_looks_allowed(job_record_t *job, uint32_t least_cpus)
{
	if (!(accounting_enforce & ACCOUNTING_ENFORCE_LIMITS))
		return has_licences(job);

	uint64_t *request = job->tres_req_cnt;
	const uint64_t asked_cpus = request[TRES_ARRAY_CPU];

	request[TRES_ARRAY_CPU] = MAX(asked_cpus, least_cpus);
	const bool within_limits = acct_policy_job_runnable_pre_select(job, false) &&
	                           acct_policy_job_runnable_post_select(job, request, false);

	request[TRES_ARRAY_CPU] = asked_cpus;
	return within_limits && has_licences(job);
}

/* An admin may have taken the QOS from the association since the job was submitted. */
static bool keeps_its_qos(job_record_t *job)
{
	if (!(accounting_enforce & ACCOUNTING_ENFORCE_QOS) || !job->qos_id || job->limit_set.qos)
		return true;

	assoc_mgr_lock_t levels = { .assoc = READ_LOCK, .qos = READ_LOCK };

	assoc_mgr_lock(&levels);
	const slurmdb_assoc_rec_t *association = job->assoc_ptr;
	bitstr_t *granted =
		association && association->usage ? association->usage->valid_qos : NULL;
	const bool kept = !association || (granted && job->qos_id < bit_size(granted) &&
	                                   bit_test(granted, job->qos_id));
	assoc_mgr_unlock(&levels);

	if (!kept)
		job_fail_qos(job, "sched/energy", false);
	return kept;
}

static bool keeps_its_account(job_record_t *job)
{
	if (assoc_mgr_validate_assoc_id(acct_db_conn, job->assoc_id, accounting_enforce) == 0)
		return true;
	reason_set(job, FAIL_ACCOUNT);
	return false;
}

static bool has_deadline(const job_record_t *job)
{
	return job->deadline && job->deadline != NO_VAL;
}

static bool meets_deadline(job_record_t *job)
{
	char caller[] = "sched/energy";

	return !has_deadline(job) || deadline_ok(job, caller);
}

enum start_result start_admit(job_record_t *job)
{
	job->last_sched_eval = time(NULL);
	/* job_independent() covers dependencies, begin times, array throttles and reservations. */
	if (!job->priority || job->preempt_in_progress || !job_independent(job) ||
	    job_limits_check(&job, false) != WAIT_NO_REASON || !keeps_its_qos(job) ||
	    !meets_deadline(job) || !keeps_its_account(job))
		return START_NOT_ELIGIBLE;
	if (!acct_policy_job_runnable_pre_select(job, false))
		return START_AT_LIMIT;
	if (has_licences(job) || (compat_selects_licences() && handling_may_preempt(job)))
		return START_OK;
	reason_set(job, WAIT_LICENSES);
	return START_NO_LICENCE;
}

/* A job with a deadline runs for no longer than is left of it. */
static int select_within_deadline(job_record_t *job)
{
	const uint32_t asked_minutes = job->time_limit;
	const time_t left_minutes = has_deadline(job) ? (job->deadline - time(NULL)) / 60 : 0;

	if (left_minutes > 0 && (double)left_minutes * 60 < job_request_limit_seconds(job))
		job->time_limit = (uint32_t)left_minutes;

	const int error_code = compat_select_nodes(job);

	if (error_code != SLURM_SUCCESS)
		job->time_limit = asked_minutes;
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

/* Slurm holds a job that no node could ever run, so that its owner can mend it. */
static void hold_if_hopeless(job_record_t *job, int error_code)
{
	if (error_code != ESLURM_REQUESTED_NODE_CONFIG_UNAVAILABLE || job->part_ptr_list ||
	    job->resv_name || job->details->features_use != job->details->features ||
	    compat_waits_for_features(job))
		return;
	sched_info("%pJ is held: %s", (void *)job, slurm_strerror(error_code));
	reason_set(job, FAIL_BAD_CONSTRAINTS);
	job->priority = 0;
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

enum start_result start_job(struct masks *masks, job_record_t *job, bitstr_t *excluded)
{
	const uint32_t job_id = job->job_id;
	bitstr_t *mask = job->details->exc_node_bitmap;

	job->details->exc_node_bitmap = NULL;
	mask_set(masks, job, excluded);
	reason_withdraw(job);

	const int error_code = select_within_deadline(job);

	/* When a task leaves an array, the id and a copy of the mask go to the remainder. */
	job_record_t *waiting = start_find_pending(job_id);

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
	if (!excluded)
		hold_if_hopeless(job, error_code);
	else if (job->state_reason == FAIL_BAD_CONSTRAINTS ||
	         job->state_reason == WAIT_NODE_NOT_AVAIL)
		reason_set(job, WAIT_RESOURCES); /* our mask is to blame, not the request */
	return failure_of(error_code);
}
