/* admission.c - the checks that Slurm's main scheduler makes before it selects nodes */

#include "plugin/slurm/admission.h"

#include "plugin/slurm/handling.h"
#include "plugin/slurm/reason.h"

static bool is_pending(const job_record_t *job)
{
	return IS_JOB_PENDING(job) && !IS_JOB_COMPLETING(job) && !IS_JOB_REVOKED(job) &&
	       job->details && job->part_ptr;
}

job_record_t *admission_find_pending(uint32_t job_id)
{
	job_record_t *job = find_job_record(job_id);

	return job && is_pending(job) ? job : NULL;
}

static bool has_licences(job_record_t *job)
{
	return !job->license_list || license_job_test(job, time(NULL), true) == SLURM_SUCCESS;
}

bool admission_looks_likely(job_record_t *job, uint32_t least_cpus)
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

bool admission_was_refused(job_record_t *job)
{
	return compat_waits_for_limit(job) || job->state_reason == WAIT_LICENSES;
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

bool admission_has_deadline(const job_record_t *job)
{
	return job->deadline && job->deadline != NO_VAL;
}

static bool meets_deadline(job_record_t *job)
{
	char caller[] = "sched/energy";

	return !admission_has_deadline(job) || deadline_ok(job, caller);
}

enum start_result admission_check(job_record_t *job)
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
