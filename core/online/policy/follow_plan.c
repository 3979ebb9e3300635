/* follow_plan.c - following a batch plan, and noticing when it has gone stale */

#include "core/online/policy/follow_plan.h"

#include <math.h>

#include "core/online/policy/job_cost.h"

/* A plan counts idle power until its last job ends, which is right for a burst of short jobs on
 * an idle cluster. Longer jobs will meet later arrivals, and are left to the price on waiting.
 */
static const double SHORT_WORK_SECONDS = 3600;

enum {
	/* A stale plan for more jobs than this is not worth making again after each job's end. */
	MOST_JOBS_REPLANNED = 2000
};

/* The jobs that a plan would cover. */
struct census {
	size_t job_count, planned_count;
	double longest_work_seconds;
};

/* Whether the job takes exactly one node, and all of it, wherever it may go. */
static bool is_whole_node_serial(const struct occupancy *occupancy, const struct waiting_job *job)
{
	if (job->shape.nodes > 1 || !job->shape.cpus)
		return job->shape.nodes <= 1;
	for (size_t i = 0; i < occupancy->cluster.class_count; i++) {
		const struct class_ledger *class = &occupancy->classes[i];
		const uint32_t cpus = occupancy->cluster.classes[i].cpus;
		const bool too_small = job->shape.nodes && cpus < job->shape.cpus;

		if (cpus != job->shape.cpus && !too_small && class->usable_count &&
		    (!job->allowed || nodeset_overlaps(job->allowed, class->members)))
			return false;
	}
	return true;
}

/* Returns false if any job is not of the paper's kind. */
static bool take_census(struct pass *pass, const struct roster *roster, struct census *census)
{
	struct request request;

	for (size_t i = 0; i < pass->job_count; i++) {
		if (!roster_request(roster, pass, i, &request))
			continue;
		if (!is_whole_node_serial(pass->occupancy, request.job))
			return false;
		census->job_count++;
		census->planned_count += roster->records[i].plan_index != RECORD_UNPLANNED;
		census->longest_work_seconds =
			fmax(census->longest_work_seconds, request.job->work_seconds);
	}
	return true;
}

/* The plan's share for a job, or NULL if it has none. */
static const struct share *share_of(const struct timetable *timetable, const struct record *record)
{
	if (record->plan_index >= timetable->job_count)
		return NULL;

	const struct placement *placement = &timetable->plan->placements[record->plan_index];

	return placement->share_count ? &timetable->plan->shares[placement->first_share] : NULL;
}

/* A caller may start a job's twin in its place, as Slurm does with the tasks of an array. The job
 * is then still waiting, and takes over the slot of the twin that has gone.
 */
static void adopt_twins(struct timetable *timetable, struct roster *roster)
{
	struct slot *slots = timetable->slots;
	struct record *const end = roster->records + roster->count;
	size_t vacant = 0;

	for (size_t i = 0; i < timetable->job_count; i++)
		slots[i].waiting = false;
	for (const struct record *record = roster->records; record < end; record++) {
		if (record->plan_index < timetable->job_count)
			slots[record->plan_index].waiting = true;
	}
	for (struct record *record = roster->records; record < end; record++) {
		if (record->plan_index >= timetable->job_count ||
		    !slots[record->plan_index].started)
			continue;
		while (vacant < timetable->job_count &&
		       (slots[vacant].started || slots[vacant].waiting ||
		        slots[vacant].work_seconds != slots[record->plan_index].work_seconds))
			vacant++;
		if (vacant < timetable->job_count)
			record->plan_index = vacant++;
	}
}

static bool is_stale(struct timetable *timetable, struct pass *pass, const struct roster *roster)
{
	const struct occupancy *occupancy = pass->occupancy;
	struct request request;

	if (timetable->node_count != occupancy->cluster.node_count ||
	    timetable->usable_count != occupancy->usable_count)
		return true;
	for (size_t node = 0; node < timetable->node_count; node++)
		timetable->watches[node].awaited = false;
	for (size_t i = 0; i < pass->job_count; i++) {
		if (!roster_request(roster, pass, i, &request))
			continue;

		const struct share *share = share_of(timetable, &roster->records[i]);

		if (!share || !timetable_can_host(occupancy, &request.kind->demand, share->node))
			return true;
		timetable->watches[share->node].awaited = true;
	}
	for (size_t node = 0; node < timetable->node_count; node++) {
		const struct node_watch *watch = &timetable->watches[node];
		const bool busy = occupancy->loads[node].cpus > 0;

		if (busy ? watch->awaited && pass->now_seconds >= watch->late_seconds
		         : !watch->awaited && pass->now_seconds < watch->early_seconds)
			return true;
	}
	return false;
}

static void drop_plan(struct timetable *timetable, struct roster *roster)
{
	for (size_t i = 0; timetable->plan && i < roster->count; i++)
		roster->records[i].plan_index = RECORD_UNPLANNED;
	timetable_release(timetable);
}

/* The paper's algorithm plans whatever it can. Otherwise a plan is for a batch that found the
 * cluster idle, and for those that join it before it was due to end.
 */
static bool wants_new_plan(const struct timetable *timetable, const struct pass *pass,
                           const struct policy *policy, const struct census *census)
{
	if (policy->algorithm == ALGORITHM_PAPER)
		return true;
	if (census->longest_work_seconds > SHORT_WORK_SECONDS &&
	    isfinite(policy->max_delay_seconds))
		return false;
	if (!timetable->plan)
		return !pass->occupancy->tenant_count;
	return census->job_count <= MOST_JOBS_REPLANNED &&
	       (census->planned_count == census->job_count ||
	        pass->now_seconds < timetable->batch_end_seconds);
}

bool standing_review(struct timetable *timetable, struct pass *pass, struct roster *roster,
                     const struct policy *policy)
{
	const bool idle = !pass->occupancy->tenant_count;
	struct census census = { 0 };

	timetable->is_new = false;
	if (!timetable->plan && !idle && policy->algorithm != ALGORITHM_PAPER)
		return false;
	if (!take_census(pass, roster, &census)) {
		drop_plan(timetable, roster);
		return false;
	}
	if (!census.planned_count && (idle || pass->now_seconds >= timetable->batch_end_seconds))
		drop_plan(timetable, roster);
	if (!census.job_count)
		return false;
	adopt_twins(timetable, roster);
	if (timetable->plan && !is_stale(timetable, pass, roster))
		return true;
	if (wants_new_plan(timetable, pass, policy, &census))
		timetable_make(timetable, pass, roster, policy);
	else
		drop_plan(timetable, roster);
	return timetable->plan != NULL;
}

static void start_anywhere(struct pass *pass, const struct request *request)
{
	if (pass_survey(pass, request))
		tariff_start_cheapest(pass, request);
}

/* Starts the first job of each free node. An overdue job takes any node before later jobs do. */
static void start_due_jobs(struct timetable *timetable, struct pass *pass,
                           const struct roster *roster, const struct policy *policy)
{
	const struct occupancy *occupancy = pass->occupancy;
	struct request request;

	for (size_t i = 0; i < pass->job_count; i++) {
		if (!roster_request(roster, pass, i, &request))
			continue;

		const struct share *share = share_of(timetable, &roster->records[i]);

		if (share && !occupancy->loads[share->node].cpus) {
			const struct node_class *class =
				cluster_class_of(&occupancy->cluster, share->node);
			const bool asleep = occupancy->nodes[share->node].power == NODE_ASLEEP;

			watch_expect_end(&timetable->watches[share->node], pass->now_seconds,
			                 request.job->work_seconds / class->speed +
			                         (asleep ? class->wake_seconds : 0));
			timetable->slots[roster->records[i].plan_index].started = true;
			pass_start_on(pass, &request, *share);
		} else if (!share ||
		           pass->now_seconds >= job_deadline_seconds(request.job, policy)) {
			start_anywhere(pass, &request);
		}
	}
}

double standing_follow(struct timetable *timetable, struct pass *pass, const struct roster *roster,
                       const struct policy *policy)
{
	const struct cluster *cluster = &pass->occupancy->cluster;
	const bool uniform = ledger_is_uniform(pass->occupancy);
	double next_call_seconds = INFINITY;
	struct request request;

	start_due_jobs(timetable, pass, roster, policy);
	for (size_t node = 0; node < timetable->node_count; node++)
		timetable->watches[node].next_seconds =
			fmax(pass->now_seconds, timetable->watches[node].free_seconds);
	for (size_t i = 0; i < pass->job_count; i++) {
		if (!roster_request(roster, pass, i, &request))
			continue;

		const struct share *share = share_of(timetable, &roster->records[i]);
		const double deadline_seconds = job_deadline_seconds(request.job, policy);

		/* Among equal nodes the plan only chooses the order: no node waits for it. */
		if (uniform)
			start_anywhere(pass, &request);
		if (!share || request.verdict->kind == VERDICT_START ||
		    pass->now_seconds >= deadline_seconds)
			continue;

		struct node_watch *watch = &timetable->watches[share->node];

		*request.verdict = (struct verdict){
			.kind = pass_survey(pass, &request) ? VERDICT_HOLD : VERDICT_BLOCKED,
			.shares = share,
			.share_count = 1,
			.pinned = true,
			.start_seconds = watch->next_seconds,
		};
		watch->next_seconds +=
			request.job->work_seconds / cluster_class_of(cluster, share->node)->speed;
		next_call_seconds = fmin(
			next_call_seconds,
			fmin(deadline_seconds, fmax(watch->late_seconds, pass->now_seconds + 1)));
	}
	return next_call_seconds;
}
