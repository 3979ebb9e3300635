/* accounting_limits.c - the limits that several jobs share, and the room left under them */

#include "plugin/slurm/accounting_limits.h"

#include <math.h>

#include "core/array.h"

enum {
	MOST_SCOPES = 24, /* of one job: its two QOS, three ways each, and its associations */
	MOST_TRES = 64,
};

struct usage {
	double jobs;
	double tres[MOST_TRES];
	double tres_minutes[MOST_TRES];
};

struct scope_usage {
	struct usage usage;
	bool at_risk;
};

/* Jobs that share limits: an association's, a QOS's, or those of a user or account in a QOS. */
struct scope {
	uint64_t key;
	uint32_t most_jobs, jobs;
	const uint64_t *most_tres, *tres; /* any of these may be NULL */
	const uint64_t *most_run_minutes, *run_seconds;
	const uint64_t *most_minutes;
	const long double *used_seconds;
};

struct scopes {
	struct scope each[MOST_SCOPES];
	size_t count;
};

static const assoc_mgr_lock_t READ_LEVELS = { .assoc = READ_LOCK,
	                                      .qos = READ_LOCK,
	                                      .tres = READ_LOCK };

static size_t tres_count(void)
{
	return MIN((size_t)slurmctld_tres_cnt, (size_t)MOST_TRES);
}

static double limit_of(const uint64_t *limits, size_t tres)
{
	return limits && limits[tres] < NO_VAL64 ? (double)limits[tres] : INFINITY;
}

static double count_of(const uint64_t *counts, size_t tres)
{
	return counts ? (double)counts[tres] : 0;
}

static void add_scope(struct scopes *scopes, struct scope scope)
{
	bool limited = scope.most_jobs < NO_VAL;

	for (size_t i = 0; !limited && i < tres_count(); i++)
		limited = isfinite(limit_of(scope.most_tres, i)) ||
		          isfinite(limit_of(scope.most_run_minutes, i)) ||
		          isfinite(limit_of(scope.most_minutes, i));
	if (limited && scopes->count < MOST_SCOPES)
		scopes->each[scopes->count++] = scope;
}

/* Of an account, or of the user for NULL. Slurm has no record of one that has had no job. */
static slurmdb_used_limits_t used_by(list_t *records, uint32_t user, const char *account)
{
	const slurmdb_used_limits_t *used = NULL;

	if (records) {
		list_itr_t *iterator = list_iterator_create(records);

		do
			used = list_next(iterator);
		while (used && (account ? xstrcmp(used->acct, account) != 0 : used->uid != user));
		list_iterator_destroy(iterator);
	}
	return used ? *used : (slurmdb_used_limits_t){ 0 };
}

static void add_qos(struct scopes *scopes, const slurmdb_qos_rec_t *qos, const job_record_t *job)
{
	if (!qos || !qos->usage)
		return;

	const slurmdb_qos_usage_t *usage = qos->usage;
	const slurmdb_used_limits_t user = used_by(usage->user_limit_list, job->user_id, NULL);
	const slurmdb_used_limits_t account =
		used_by(usage->acct_limit_list, 0, job->account ? job->account : "");
	const uint64_t key = idmap_mix(0, (uintptr_t)qos);
	uint64_t account_key = idmap_mix(key, 1);

	for (const char *c = job->account; c && *c; c++)
		account_key = idmap_mix(account_key, (unsigned char)*c);
	add_scope(scopes,
	          (struct scope){ key, qos->grp_jobs, usage->grp_used_jobs, qos->grp_tres_ctld,
	                          usage->grp_used_tres, qos->grp_tres_run_mins_ctld,
	                          usage->grp_used_tres_run_secs, qos->grp_tres_mins_ctld,
	                          usage->usage_tres_raw });
	add_scope(scopes, (struct scope){ .key = idmap_mix(idmap_mix(key, 2), job->user_id),
	                                  .most_jobs = qos->max_jobs_pu,
	                                  .jobs = user.jobs,
	                                  .most_tres = qos->max_tres_pu_ctld,
	                                  .tres = user.tres,
	                                  .most_run_minutes = qos->max_tres_run_mins_pu_ctld,
	                                  .run_seconds = compat_run_seconds(&user) });
	add_scope(scopes, (struct scope){ .key = account_key,
	                                  .most_jobs = qos->max_jobs_pa,
	                                  .jobs = account.jobs,
	                                  .most_tres = qos->max_tres_pa_ctld,
	                                  .tres = account.tres,
	                                  .most_run_minutes = qos->max_tres_run_mins_pa_ctld,
	                                  .run_seconds = compat_run_seconds(&account) });
}

/* Call it under the association manager's locks. */
static void find_scopes(struct scopes *scopes, const job_record_t *job)
{
	scopes->count = 0;
	add_qos(scopes, job->qos_ptr, job);
	if (job->part_ptr->qos_ptr != job->qos_ptr)
		add_qos(scopes, job->part_ptr->qos_ptr, job);
	for (const slurmdb_assoc_rec_t *association = job->assoc_ptr;
	     association && association->usage;
	     association = association->usage->parent_assoc_ptr) {
		const slurmdb_assoc_usage_t *usage = association->usage;
		const uint32_t own_jobs =
			association == job->assoc_ptr ? association->max_jobs : INFINITE;

		add_scope(scopes,
		          (struct scope){ (uintptr_t)association,
		                          MIN(association->grp_jobs, own_jobs), usage->used_jobs,
		                          association->grp_tres_ctld, usage->grp_used_tres,
		                          association->grp_tres_run_mins_ctld,
		                          usage->grp_used_tres_run_secs,
		                          association->grp_tres_mins_ctld, usage->usage_tres_raw });
	}
}

static void add_jobs(struct usage *usage, const job_record_t *job, uint32_t cpus, size_t job_count)
{
	const uint32_t minutes = MIN(job->time_limit, job->part_ptr->max_time);

	usage->jobs += (double)job_count;
	for (size_t i = 0; i < tres_count(); i++) {
		const double asked = count_of(job->tres_req_cnt, i);
		const double amount =
			(double)job_count * (i == TRES_ARRAY_CPU ? fmax(asked, cpus) : asked);

		usage->tres[i] += amount;
		usage->tres_minutes[i] += amount * minutes;
	}
}

static bool exceeds(const struct scope *scope, const struct usage *more)
{
	if (scope->most_jobs < NO_VAL && scope->jobs + more->jobs > scope->most_jobs)
		return true;
	for (size_t i = 0; i < tres_count(); i++) {
		const double run_minutes =
			count_of(scope->run_seconds, i) / 60 + more->tres_minutes[i];
		const double used_minutes =
			scope->used_seconds ? (double)scope->used_seconds[i] / 60 : 0;

		if (count_of(scope->tres, i) + more->tres[i] > limit_of(scope->most_tres, i) ||
		    run_minutes > limit_of(scope->most_run_minutes, i) ||
		    run_minutes + used_minutes > limit_of(scope->most_minutes, i))
			return true;
	}
	return false;
}

static struct scope_usage *usage_in(const struct held_usage *held, const struct scope *scope)
{
	const size_t index = idmap_get(&held->by_scope, scope->key);

	return index == IDMAP_NONE ? NULL : &held->scopes[index];
}

static struct scope_usage *new_usage_in(struct held_usage *held, const struct scope *scope)
{
	if (!GROW(held->scopes, held->capacity, held->count) ||
	    idmap_put(&held->by_scope, scope->key, held->count) != OUTCOME_OK)
		return NULL;
	held->scopes[held->count] = (struct scope_usage){ 0 };
	return &held->scopes[held->count++];
}

void held_usage_clear(struct held_usage *held)
{
	idmap_release(&held->by_scope);
	free(held->scopes);
	*held = (struct held_usage){ 0 };
}

bool held_usage_add(struct held_usage *held, const job_record_t *job, uint32_t cpus,
                    size_t job_count)
{
	assoc_mgr_lock_t levels = READ_LEVELS;
	struct scopes scopes;
	bool added = true;

	if (!(accounting_enforce & ACCOUNTING_ENFORCE_LIMITS))
		return true;
	assoc_mgr_lock(&levels);
	find_scopes(&scopes, job);
	for (size_t i = 0; added && i < scopes.count; i++) {
		struct scope_usage *used = usage_in(held, &scopes.each[i]);

		added = used || (used = new_usage_in(held, &scopes.each[i]));
		if (added)
			add_jobs(&used->usage, job, cpus, job_count);
	}
	assoc_mgr_unlock(&levels);
	return added;
}

bool held_usage_is_at_risk(struct held_usage *held, const job_record_t *job, uint32_t cpus,
                           size_t job_count)
{
	assoc_mgr_lock_t levels = READ_LEVELS;
	struct scopes scopes;
	bool at_risk = false;

	if (!held->count)
		return false;
	assoc_mgr_lock(&levels);
	find_scopes(&scopes, job);
	for (size_t i = 0; i < scopes.count; i++) {
		struct scope_usage *used = usage_in(held, &scopes.each[i]);

		if (!used)
			continue;

		struct usage together = used->usage;

		add_jobs(&together, job, cpus, job_count);
		used->at_risk = exceeds(&scopes.each[i], &together);
		at_risk |= used->at_risk;
	}
	assoc_mgr_unlock(&levels);
	return at_risk;
}

bool held_usage_affects(struct held_usage *held, const job_record_t *job)
{
	assoc_mgr_lock_t levels = READ_LEVELS;
	struct scopes scopes;
	bool affected = false;

	assoc_mgr_lock(&levels);
	find_scopes(&scopes, job);
	for (size_t i = 0; i < scopes.count; i++) {
		const struct scope_usage *used = usage_in(held, &scopes.each[i]);

		affected |= used && used->at_risk;
	}
	assoc_mgr_unlock(&levels);
	return affected;
}
