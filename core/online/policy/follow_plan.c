/* follow_plan.c - following a batch plan, and noticing when it has gone stale */

#include "core/online/policy/follow_plan.h"

#include <math.h>

#include "core/online/policy/starting.h"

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
	bool misjudges_gpus; /* a plan might strand some, or misprice them */
	bool has_long_job;   /* one with a bound on its delay, that is */
};

/* Whether a job that runs on a node of this class has all of that node and no other. */
static bool fills_one_node(const struct waiting_job *job, const struct cluster *cluster,
                           size_t class_index)
{
	const uint32_t cpus = cluster->classes[class_index].cpus;

	if (job->footprints) {
		const struct footprint *footprint = &job->footprints[class_index];

		return !footprint->units ||
		       (footprint->units >= job->shape.nodes && footprint->cpus >= cpus);
	}
	if (job->shape.nodes > 1 || !job->shape.cpus)
		return job->shape.nodes <= 1;
	return job->shape.nodes ? cpus <= job->shape.cpus : cpus == job->shape.cpus;
}

static bool is_whole_node_serial(const struct occupancy *occupancy, const struct waiting_job *job)
{
	for (size_t i = 0; i < occupancy->cluster.class_count; i++) {
		const struct class_ledger *class = &occupancy->classes[i];

		if (!fills_one_node(job, &occupancy->cluster, i) && class->usable_count &&
		    (!job->allowed || nodeset_overlaps(job->allowed, class->members)))
			return false;
	}
	return true;
}

static bool may_strand_gpus(const struct occupancy *occupancy, const struct request *request)
{
	bool with_gpus = false, without = false;

	for (size_t i = 0; occupancy->has_gpus && i < occupancy->cluster.class_count; i++) {
		if (nodeset_may_overlap(request->job->allowed, occupancy->classes[i].members))
			*(occupancy->cluster.classes[i].gpus ? &with_gpus : &without) = true;
	}
	return with_gpus && without && !request->kind->has_gpus;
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
		census->misjudges_gpus |= may_strand_gpus(pass->occupancy, &request) ||
		                          batch_plan_misprices(pass->occupancy, &request);
		census->job_count++;
		census->planned_count += roster->records[i].plan_index != RECORD_UNPLANNED;
		census->has_long_job |= request.job->work_seconds > SHORT_WORK_SECONDS &&
		                        isfinite(request.job->max_delay_seconds);
	}
	return true;
}

/* The plan's share for a job, or NULL if it has none. */
static const struct share *share_of(const struct batch_plan *batch_plan,
                                    const struct record *record)
{
	if (record->plan_index >= batch_plan->job_count)
		return NULL;

	const struct placement *placement = &batch_plan->plan->placements[record->plan_index];

	return placement->share_count ? &batch_plan->plan->shares[placement->first_share] : NULL;
}

/* A caller may start a job's twin in its place, as Slurm does with the tasks of an array. The job
 * is then still waiting, and takes over the slot of the twin that has gone.
 */
static void adopt_twins(struct batch_plan *batch_plan, struct roster *roster)
{
	struct slot *slots = batch_plan->slots;
	struct record *const end = roster->records + roster->count;
	size_t vacant = 0;

	for (size_t i = 0; i < batch_plan->job_count; i++)
		slots[i].waiting = false;
	for (const struct record *record = roster->records; record < end; record++) {
		if (record->plan_index < batch_plan->job_count)
			slots[record->plan_index].waiting = true;
	}
	for (struct record *record = roster->records; record < end; record++) {
		if (record->plan_index >= batch_plan->job_count ||
		    !slots[record->plan_index].started)
			continue;
		while (vacant < batch_plan->job_count &&
		       (slots[vacant].started || slots[vacant].waiting ||
		        slots[vacant].work_seconds != slots[record->plan_index].work_seconds))
			vacant++;
		if (vacant < batch_plan->job_count)
			record->plan_index = (uint32_t)vacant++;
	}
}

static bool is_stale(struct batch_plan *batch_plan, struct pass *pass, const struct roster *roster)
{
	const struct occupancy *occupancy = pass->occupancy;
	struct request request;

	if (batch_plan->node_count != occupancy->cluster.node_count ||
	    batch_plan->usable_count != occupancy->usable_count)
		return true;
	for (size_t node = 0; node < batch_plan->node_count; node++)
		batch_plan->watches[node].awaited = false;
	for (size_t i = 0; i < pass->job_count; i++) {
		if (!roster_request(roster, pass, i, &request))
			continue;

		const struct share *share = share_of(batch_plan, &roster->records[i]);

		if (!share || !batch_plan_can_host(occupancy, &request.kind->demand, share->node))
			return true;
		batch_plan->watches[share->node].awaited = true;
	}
	for (size_t node = 0; node < batch_plan->node_count; node++) {
		const struct node_watch *watch = &batch_plan->watches[node];
		const bool busy = occupancy->loads[node].cpus > 0;

		if (busy ? watch->awaited && pass->now_seconds >= watch->late_seconds
		         : !watch->awaited && pass->now_seconds < watch->early_seconds)
			return true;
	}
	return false;
}

static void drop_plan(struct batch_plan *batch_plan, struct roster *roster)
{
	for (size_t i = 0; batch_plan->plan && i < roster->count; i++)
		roster->records[i].plan_index = RECORD_UNPLANNED;
	batch_plan_release(batch_plan);
}

/* The paper's algorithm plans whatever it can. Otherwise a plan is for a batch that found the
 * cluster idle, and for those that join it before it was due to end.
 */
static bool wants_new_plan(const struct batch_plan *batch_plan, const struct pass *pass,
                           const struct policy *policy, const struct census *census)
{
	if (policy->algorithm == ALGORITHM_PAPER)
		return true;
	if (census->has_long_job)
		return false;
	if (!batch_plan->plan)
		return !pass->occupancy->allocation_count;
	return census->job_count <= MOST_JOBS_REPLANNED &&
	       (census->planned_count == census->job_count ||
	        pass->now_seconds < batch_plan->batch_end_seconds);
}

bool follow_plan_review(struct batch_plan *batch_plan, struct pass *pass, struct roster *roster,
                        const struct policy *policy, bool hours_vary)
{
	const bool refined = policy->algorithm != ALGORITHM_PAPER;
	const bool idle = !pass->occupancy->allocation_count;
	struct census census = { 0 };

	batch_plan->is_new = false;
	if (!batch_plan->plan && !idle && refined)
		return false;
	if ((refined && hours_vary) || !take_census(pass, roster, &census) ||
	    (refined && census.misjudges_gpus)) {
		drop_plan(batch_plan, roster);
		return false;
	}
	if (!census.planned_count && (idle || pass->now_seconds >= batch_plan->batch_end_seconds))
		drop_plan(batch_plan, roster);
	if (!census.job_count)
		return false;
	adopt_twins(batch_plan, roster);
	if (batch_plan->plan && !is_stale(batch_plan, pass, roster))
		return true;
	if (wants_new_plan(batch_plan, pass, policy, &census))
		batch_plan_make(batch_plan, pass, roster, policy);
	else
		drop_plan(batch_plan, roster);
	return batch_plan->plan != NULL;
}

static void start_anywhere(struct pass *pass, const struct request *request)
{
	if (pass_find_offers(pass, request))
		starting_start(pass, request, NULL);
}

static bool start_as_planned(struct batch_plan *batch_plan, struct pass *pass,
                             const struct request *request, const struct record *record)
{
	const struct cluster *cluster = &pass->occupancy->cluster;
	const uint32_t node = share_of(batch_plan, record)->node;
	const struct node_class *class = cluster_class_of(cluster, node);
	const bool asleep = cluster->nodes[node].power == NODE_ASLEEP;

	if (pass->occupancy->loads[node].cpus ||
	    !starting_start(pass, request, &(struct node_units){ node, request->units }))
		return false;
	watch_expect_end(&batch_plan->watches[node], pass->now_seconds,
	                 request->job->work_seconds / class_speed(class, request->kind->has_gpus) +
	                         (asleep ? class->wake_seconds : 0));
	batch_plan->slots[record->plan_index].started = true;
	return true;
}

/* The free nodes would go to the first jobs in the queue, so those are the ones promised room. */
static void promise_room(struct pass *pass, const struct request *request)
{
	if (request->units < request->kind->barred_units && pass_find_offers(pass, request) &&
	    !promises_make(&pass->promises, request->job, request->blocked_seconds))
		request->kind->barred_units = request->units;
}

/* Starts the first job of each free node. An overdue job takes any node before later jobs do. */
static void start_due_jobs(struct batch_plan *batch_plan, struct pass *pass,
                           const struct roster *roster)
{
	struct request request;

	for (size_t i = 0; i < pass->job_count; i++) {
		if (!roster_request(roster, pass, i, &request))
			continue;

		const bool planned = share_of(batch_plan, &roster->records[i]);
		const double deadline_seconds = request.deadline_seconds;

		if (planned && start_as_planned(batch_plan, pass, &request, &roster->records[i]))
			continue;
		if (!planned || pass->now_seconds >= deadline_seconds)
			start_anywhere(pass, &request);
		else if (isfinite(deadline_seconds))
			promise_room(pass, &request);
	}
}

double follow_plan_decide(struct batch_plan *batch_plan, struct pass *pass, struct roster *roster)
{
	const struct cluster *cluster = &pass->occupancy->cluster;
	const bool uniform = ledger_is_uniform(pass->occupancy);
	double next_call_seconds = INFINITY;
	struct request request;

	start_due_jobs(batch_plan, pass, roster);
	for (size_t node = 0; node < batch_plan->node_count; node++)
		batch_plan->watches[node].next_seconds =
			fmax(pass->now_seconds, batch_plan->watches[node].free_seconds);
	for (size_t i = 0; i < pass->job_count; i++) {
		if (!roster_request(roster, pass, i, &request))
			continue;

		const struct share *share = share_of(batch_plan, &roster->records[i]);
		const double deadline_seconds = request.deadline_seconds;

		roster_begin_delay(roster, pass, i);
		/* Among equal nodes the plan only chooses the order: no node waits for it. */
		if (uniform)
			start_anywhere(pass, &request);
		if (!share || request.verdict->kind == VERDICT_START ||
		    pass->now_seconds >= deadline_seconds)
			continue;

		struct node_watch *watch = &batch_plan->watches[share->node];

		*request.verdict = (struct verdict){
			.kind = pass_find_offers(pass, &request) ? VERDICT_HOLD : VERDICT_BLOCKED,
			.shares = share,
			.share_count = 1,
			.pinned = true,
			.start_seconds = watch->next_seconds,
		};
		watch->next_seconds +=
			request.job->work_seconds /
			request_speed(&request, cluster, cluster->nodes[share->node].class_index);
		next_call_seconds = fmin(
			next_call_seconds,
			fmin(deadline_seconds, fmax(watch->late_seconds, pass->now_seconds + 1)));
	}
	return next_call_seconds;
}
