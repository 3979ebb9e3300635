/* standing.c - making a batch plan, following it, and noticing when it has gone stale */

#include "core/online/standing.h"

#include "core/online/tariff.h"
#include "core/plan/plan.h"

#include <math.h>
#include <stdlib.h>

/* A plan counts idle power until its last job ends, which is right for a burst of short jobs on
 * an idle cluster. Longer jobs will meet later arrivals, and are left to the price on waiting.
 */
static const double SHORT_WORK_SECONDS = 3600;

/* How far a real job may stray from the plan: a fixed time, and a part of its length. */
static const double EARLY_SECONDS = 1, EARLY_FRACTION = 0.1;
static const double LATE_SECONDS = 4, LATE_FRACTION = 0.25;

enum {
	/* A stale plan for more jobs than this is not worth making again after each job's end. */
	MOST_JOBS_REPLANNED = 2000
};

struct node_watch {
	double free_seconds;  /* when the job now on it should end */
	double late_seconds;  /* when that job has overrun */
	double early_seconds; /* to run out of jobs before this is to finish early */
	double next_seconds;  /* within a call: when its next waiting job should start */
	bool awaited;         /* within a call: a job is waiting for it */
};

/* The jobs that a plan would cover. */
struct census {
	size_t job_count, planned_count;
	double longest_work_seconds;
};

/* The arguments of plan_create(), and the memory behind them. */
struct draft {
	struct batch batch;
	struct job *jobs;
	struct booking *bookings;
	struct nodeset **hosts; /* by kind */
};

void standing_release(struct standing *standing)
{
	plan_destroy(standing->plan);
	free(standing->watches);
	*standing = (struct standing){ 0 };
}

static bool take_up(struct pass *pass, const struct roster *roster, size_t index,
                    struct request *request)
{
	return !roster->records[index].collecting && pass->verdicts[index].kind != VERDICT_START &&
	       pass_request(pass, index, request);
}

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
		if (!take_up(pass, roster, i, &request))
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

/* Whether the job could have all of the node, under this load. */
static bool can_host(const struct occupancy *occupancy, const struct demand *demand, uint32_t node,
                     struct load load)
{
	struct demand whole = *demand;

	if (whole.node_cpus == DEMAND_ANY_CPUS)
		whole.node_cpus = DEMAND_WHOLE_NODE;
	return demand_units(&whole, occupancy, node, load) > 0;
}

/* The plan's share for a job, or NULL if it has none. */
static const struct share *share_of(const struct standing *standing, const struct record *record)
{
	if (record->plan_index >= standing->job_count)
		return NULL;

	const struct placement *placement = &standing->plan->placements[record->plan_index];

	return placement->share_count ? &standing->plan->shares[placement->first_share] : NULL;
}

static bool is_stale(struct standing *standing, struct pass *pass, const struct roster *roster)
{
	const struct occupancy *occupancy = pass->occupancy;
	struct request request;

	if (standing->node_count != occupancy->cluster.node_count ||
	    standing->usable_count != occupancy->usable_count)
		return true;
	for (size_t node = 0; node < standing->node_count; node++)
		standing->watches[node].awaited = false;
	for (size_t i = 0; i < pass->job_count; i++) {
		if (!take_up(pass, roster, i, &request))
			continue;

		const struct share *share = share_of(standing, &roster->records[i]);

		if (!share ||
		    !can_host(occupancy, &request.kind->demand, share->node, (struct load){ 0 }))
			return true;
		standing->watches[share->node].awaited = true;
	}
	for (size_t node = 0; node < standing->node_count; node++) {
		const struct node_watch *watch = &standing->watches[node];
		const bool busy = occupancy->loads[node].cpus > 0;

		if (busy ? watch->awaited && pass->now_seconds >= watch->late_seconds
		         : !watch->awaited && pass->now_seconds < watch->early_seconds)
			return true;
	}
	return false;
}

/* Finds the nodes that could host a kind of job; NULL stands for all. False without memory. */
static bool find_hosts(const struct occupancy *occupancy, const struct kind *kind,
                       struct draft *draft, const struct nodeset **allowed)
{
	struct nodeset **hosts = &draft->hosts[kind->index];

	if (!*hosts) {
		*hosts = nodeset_create(occupancy->cluster.node_count);
		if (!*hosts)
			return false;
		for (uint32_t node = 0; node < occupancy->cluster.node_count; node++) {
			if (can_host(occupancy, &kind->demand, node, (struct load){ 0 }))
				nodeset_add(*hosts, node);
		}
	}
	*allowed = nodeset_count(*hosts) < occupancy->cluster.node_count ? *hosts : NULL;
	return true;
}

static bool draft_jobs(struct draft *draft, struct pass *pass, struct roster *roster,
                       const struct policy *policy)
{
	struct request request;

	draft->batch.jobs = draft->jobs = calloc(pass->job_count, sizeof(*draft->jobs));
	draft->hosts = calloc(pass->job_count + pass->kind_count, sizeof(struct nodeset *));
	if (!draft->jobs || !draft->hosts)
		return false;
	for (size_t i = 0; i < pass->job_count; i++) {
		roster->records[i].plan_index = RECORD_UNPLANNED;
		if (!take_up(pass, roster, i, &request))
			continue;

		struct job *job = &draft->jobs[draft->batch.job_count];

		job->work_seconds = request.job->work_seconds;
		job->shape = (struct shape){ .nodes = 1 };
		job->max_delay_seconds =
			fmax(0, job_deadline_seconds(request.job, policy) - pass->now_seconds);
		if (!find_hosts(pass->occupancy, request.kind, draft, &job->allowed))
			return false;
		roster->records[i].plan_index = draft->batch.job_count++;
	}
	return true;
}

static void expect_end(struct node_watch *watch, double now_seconds, double run_seconds)
{
	watch->free_seconds = now_seconds + run_seconds;
	watch->late_seconds = watch->free_seconds + LATE_SECONDS + LATE_FRACTION * run_seconds;
}

static void expect_work(struct node_watch *watch, double now_seconds, double busy_seconds)
{
	watch->early_seconds =
		fmax(watch->early_seconds,
	             now_seconds - EARLY_SECONDS + (1 - EARLY_FRACTION) * busy_seconds);
}

/* Each busy node is booked whole, until the last of its jobs ends. */
static bool draft_bookings(struct draft *draft, struct node_watch *watches, const struct pass *pass)
{
	const struct occupancy *occupancy = pass->occupancy;
	const struct cluster *cluster = &occupancy->cluster;
	const double now_seconds = pass->now_seconds;

	draft->batch.bookings = draft->bookings =
		calloc(cluster->node_count, sizeof(*draft->bookings));
	if (!draft->bookings)
		return false;
	for (size_t node = 0; node < cluster->node_count; node++) {
		expect_end(&watches[node], now_seconds, 0);
		watches[node].early_seconds = now_seconds;
	}
	for (size_t i = 0; i < occupancy->tenant_count; i++) {
		const struct tenant *tenant = &occupancy->tenants[i];
		const double seconds = tenant_remaining_seconds(tenant, now_seconds);

		for (size_t at = 0; at < tenant->job.share_count; at++) {
			struct node_watch *watch = &watches[tenant->job.shares[at].node];

			if (now_seconds + seconds > watch->free_seconds)
				expect_end(watch, now_seconds, seconds);
			expect_work(watch, now_seconds, seconds);
		}
	}
	for (uint32_t node = 0; node < cluster->node_count; node++) {
		if (occupancy->loads[node].cpus)
			draft->bookings[draft->batch.booking_count++] = (struct booking){
				{ node, cluster_class_of(cluster, node)->cpus },
				watches[node].free_seconds - now_seconds,
			};
	}
	return true;
}

static void make_plan(struct standing *standing, struct pass *pass, struct roster *roster,
                      const struct policy *policy)
{
	const struct occupancy *occupancy = pass->occupancy;
	const double batch_end_seconds = standing->plan ? standing->batch_end_seconds : INFINITY;
	struct draft draft = { .batch.cluster = &occupancy->cluster };

	standing_release(standing);
	standing->watches = calloc(occupancy->cluster.node_count, sizeof(*standing->watches));
	if (standing->watches && draft_jobs(&draft, pass, roster, policy) &&
	    draft_bookings(&draft, standing->watches, pass))
		standing->plan = plan_create(&draft.batch, policy->algorithm);
	for (size_t i = 0; draft.hosts && i < pass->kind_count; i++)
		nodeset_destroy(draft.hosts[i]);
	free(draft.hosts);
	free(draft.bookings);
	free(draft.jobs);

	const struct plan *plan = standing->plan;

	if (!plan) {
		pass->out_of_memory = true;
		return;
	}
	standing->node_count = occupancy->cluster.node_count;
	standing->usable_count = occupancy->usable_count;
	standing->job_count = draft.batch.job_count;
	standing->planned_seconds = pass->now_seconds;
	standing->batch_end_seconds =
		fmin(batch_end_seconds, pass->now_seconds + plan->makespan_seconds);
	standing->is_new = true;
	for (size_t i = 0; i < standing->job_count; i++) {
		const struct placement *placement = &plan->placements[i];

		if (placement->share_count)
			expect_work(&standing->watches[plan->shares[placement->first_share].node],
			            pass->now_seconds, placement->end_seconds);
	}
}

static void drop_plan(struct standing *standing, struct roster *roster)
{
	for (size_t i = 0; standing->plan && i < roster->count; i++)
		roster->records[i].plan_index = RECORD_UNPLANNED;
	standing_release(standing);
}

bool standing_review(struct standing *standing, struct pass *pass, struct roster *roster,
                     const struct policy *policy)
{
	const bool always =
		policy->algorithm == ALGORITHM_PAPER || isinf(policy->max_delay_seconds);
	const bool idle = !pass->occupancy->tenant_count;
	struct census census = { 0 };

	standing->is_new = false;
	if (!standing->plan && !always && !idle)
		return false;
	if (!take_census(pass, roster, &census)) {
		drop_plan(standing, roster);
		return false;
	}
	if (!census.planned_count && (idle || pass->now_seconds >= standing->batch_end_seconds))
		drop_plan(standing, roster);
	if (!census.job_count)
		return false;
	if (standing->plan && !is_stale(standing, pass, roster))
		return true;
	if (always || (census.longest_work_seconds <= SHORT_WORK_SECONDS &&
	               (standing->plan ? census.job_count <= MOST_JOBS_REPLANNED : idle)))
		make_plan(standing, pass, roster, policy);
	else
		drop_plan(standing, roster);
	return standing->plan != NULL;
}

static void start_anywhere(struct pass *pass, const struct request *request)
{
	if (pass_survey(pass, request))
		tariff_start_cheapest(pass, request);
}

/* Starts the first job of each free node. An overdue job takes any node before later jobs do. */
static void start_due_jobs(struct standing *standing, struct pass *pass,
                           const struct roster *roster, const struct policy *policy)
{
	const struct occupancy *occupancy = pass->occupancy;
	struct request request;

	for (size_t i = 0; i < pass->job_count; i++) {
		if (!take_up(pass, roster, i, &request))
			continue;

		const struct share *share = share_of(standing, &roster->records[i]);

		if (share && !occupancy->loads[share->node].cpus) {
			const struct node_class *class =
				cluster_class_of(&occupancy->cluster, share->node);
			const bool asleep = occupancy->nodes[share->node].power == NODE_ASLEEP;

			expect_end(&standing->watches[share->node], pass->now_seconds,
			           request.job->work_seconds / class->speed +
			                   (asleep ? class->wake_seconds : 0));
			pass_start_on(pass, &request, *share);
		} else if (!share ||
		           pass->now_seconds >= job_deadline_seconds(request.job, policy)) {
			start_anywhere(pass, &request);
		}
	}
}

double standing_follow(struct standing *standing, struct pass *pass, const struct roster *roster,
                       const struct policy *policy)
{
	const struct cluster *cluster = &pass->occupancy->cluster;
	const bool uniform = ledger_is_uniform(pass->occupancy);
	double next_call_seconds = INFINITY;
	struct request request;

	start_due_jobs(standing, pass, roster, policy);
	for (size_t node = 0; node < standing->node_count; node++)
		standing->watches[node].next_seconds =
			fmax(pass->now_seconds, standing->watches[node].free_seconds);
	for (size_t i = 0; i < pass->job_count; i++) {
		if (!take_up(pass, roster, i, &request))
			continue;

		const struct share *share = share_of(standing, &roster->records[i]);
		const double deadline_seconds = job_deadline_seconds(request.job, policy);

		/* Among equal nodes the plan only chooses the order: no node waits for it. */
		if (uniform)
			start_anywhere(pass, &request);
		if (!share || request.verdict->kind == VERDICT_START ||
		    pass->now_seconds >= deadline_seconds)
			continue;

		struct node_watch *watch = &standing->watches[share->node];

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
