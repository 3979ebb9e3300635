/* follow_plan.c - following a batch plan, and noticing when it has gone stale */

#include "core/online/policy/follow_plan.h"

#include <math.h>

#include "core/online/policy/placing.h"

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
	bool is_misjudged; /* a plan might strand or misprice GPUs, or mistake stock's Weights */
	bool has_long_job; /* one with a bound on its delay, that is */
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

static bool may_strand_gpus(const struct occupancy *occupancy, const struct waiting_job *job)
{
	bool with_gpus = false, without = false;

	for (size_t i = 0; occupancy->has_gpus && i < occupancy->cluster.class_count; i++) {
		if (nodeset_may_overlap(job->allowed, occupancy->classes[i].members))
			*(occupancy->cluster.classes[i].gpus ? &with_gpus : &without) = true;
	}
	return with_gpus && without && !job->asks_for_gpus;
}

static bool is_long(const struct waiting_job *job)
{
	return job->work_seconds > SHORT_WORK_SECONDS && isfinite(job->max_delay_seconds);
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
		census->is_misjudged |= request.job->has_unseen_bounds ||
		                        may_strand_gpus(pass->occupancy, request.job) ||
		                        batch_plan_misprices(pass->occupancy, &request);
		census->job_count++;
		census->planned_count += roster->records[i].plan_index != RECORD_UNPLANNED;
		census->has_long_job |= is_long(request.job);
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
		return !pass->occupancy->allocation_count && census->job_count > 1;
	return census->job_count <= MOST_JOBS_REPLANNED &&
	       (census->planned_count == census->job_count ||
	        pass->now_seconds < batch_plan->batch_end_seconds);
}

bool follow_plan_may_move(const struct batch_plan *batch_plan, const struct pass *pass,
                          const struct policy *policy, bool hours_vary,
                          const struct waiting_job *job)
{
	const struct occupancy *occupancy = pass->occupancy;
	const bool is_open =
		!occupancy->allocation_count ||
		(batch_plan->plan && pass->now_seconds < batch_plan->batch_end_seconds);

	if (policy->algorithm != ALGORITHM_PAPER &&
	    (!is_open || hours_vary || is_long(job) || job->has_unseen_bounds ||
	     may_strand_gpus(occupancy, job)))
		return false;
	return is_whole_node_serial(occupancy, job) && !ledger_is_uniform(occupancy, job->allowed);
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
	    (refined && census.is_misjudged)) {
		drop_plan(batch_plan, roster);
		return false;
	}
	if (!census.planned_count && (idle || pass->now_seconds >= batch_plan->batch_end_seconds))
		drop_plan(batch_plan, roster);
	if (!census.job_count)
		return false;
	if (batch_plan->plan && !is_stale(batch_plan, pass, roster))
		return true;
	if (wants_new_plan(batch_plan, pass, policy, &census))
		batch_plan_make(batch_plan, pass, roster, policy);
	else
		drop_plan(batch_plan, roster);
	batch_plan->is_new = batch_plan->plan && census.planned_count < census.job_count;
	return batch_plan->plan != NULL;
}

/* Starts a job that waits for its planned node no longer, if there is room for it. */
static void start_anywhere(struct pass *pass, struct request *request)
{
	struct promise *promise = promises_find(&pass->promises, request->job);
	struct quote quote;

	if (promise)
		placing_end_hold(pass, request, promise);
	else if (placing_choose(pass, request, &quote))
		pass_start(pass, request);
}

/* A held job whose room is the node, and cannot be lent, starts there first. */
static void make_way(struct pass *pass, uint32_t node)
{
	for (size_t i = 0; i < pass->promises.count; i++) {
		struct promise *promise = &pass->promises.items[i];

		if (promise->is_booked && promise->room.job.shares->node == node)
			pass_start_promised(pass, promise);
	}
}

static bool start_as_planned(struct batch_plan *batch_plan, struct pass *pass,
                             const struct request *request, const struct record *record)
{
	const struct cluster *cluster = &pass->occupancy->cluster;
	const uint32_t node = share_of(batch_plan, record)->node;
	const struct node_class *class = cluster_class_of(cluster, node);
	const bool asleep = cluster->nodes[node].power == NODE_ASLEEP;
	struct promise *promise = promises_find(&pass->promises, request->job);

	if (pass->occupancy->loads[node].cpus)
		return false;
	if (promise)
		pass_book(pass, promise, false);
	if (!pass_start_on(pass, request, node)) {
		make_way(pass, node);
		if (promise)
			pass_book(pass, promise, true);
		return false;
	}
	watch_expect_end(&batch_plan->watches[node], pass->now_seconds,
	                 request->job->work_seconds /
	                                 class_speed(class, request->job->asks_for_gpus) +
	                         (asleep ? class->wake_seconds : 0));
	request->verdict->by_batch_plan = true;
	return true;
}

/* The first job that still waits, of those that the plan cannot tell from this one. */
static size_t first_twin(const struct batch_plan *batch_plan, const struct pass *pass,
                         const struct roster *roster, size_t index)
{
	const struct slot own = batch_plan->slots[roster->records[index].plan_index];

	for (size_t i = 0; i < index; i++) {
		if (pass->verdicts[i].kind != VERDICT_BLOCKED ||
		    !share_of(batch_plan, &roster->records[i]))
			continue;

		const struct slot other = batch_plan->slots[roster->records[i].plan_index];

		if (other.work_seconds == own.work_seconds && other.hosts == own.hosts)
			return i;
	}
	return index;
}

/* Nodes do not come free in quite the planned order, but twins still start in the queue's. */
static void let_twin_go_first(struct batch_plan *batch_plan, struct pass *pass,
                              struct roster *roster, size_t index)
{
	struct record *records = roster->records;
	const uint32_t plan_index = records[index].plan_index;
	const bool node_is_free =
		!pass->occupancy->loads[share_of(batch_plan, &records[index])->node].cpus;
	const size_t twin = node_is_free ? first_twin(batch_plan, pass, roster, index) : index;
	struct request request;

	if (twin == index || !roster_request(roster, pass, twin, &request))
		return;
	records[index].plan_index = records[twin].plan_index;
	records[twin].plan_index = plan_index;
	start_as_planned(batch_plan, pass, &request, &records[twin]);
}

/* Starts the first job of each free node. The nodes that are free would go to the first jobs in the
 * queue, so those are promised them, and an overdue job takes one before later jobs do.
 */
static void start_due_jobs(struct batch_plan *batch_plan, struct pass *pass, struct roster *roster)
{
	struct request request;
	struct quote quote;

	for (size_t i = 0; i < pass->job_count; i++) {
		if (!roster_request(roster, pass, i, &request))
			continue;

		const bool planned = share_of(batch_plan, &roster->records[i]);

		if (planned)
			let_twin_go_first(batch_plan, pass, roster, i);
		if (planned && start_as_planned(batch_plan, pass, &request, &roster->records[i]))
			continue;
		if (!planned || pass->now_seconds >= request.deadline_seconds)
			start_anywhere(pass, &request);
		else if (isfinite(request.deadline_seconds) &&
		         !promises_find(&pass->promises, request.job) &&
		         placing_choose(pass, &request, &quote))
			placing_promise(pass, &request, quote);
	}
}

/* Returns when to look at the job again. */
static double wait_for_node(struct batch_plan *batch_plan, const struct pass *pass,
                            const struct request *request, const struct share *share)
{
	const struct cluster *cluster = &pass->occupancy->cluster;
	struct node_watch *watch = &batch_plan->watches[share->node];

	*request->verdict = (struct verdict){ .kind = VERDICT_IN_BATCH_PLAN,
		                              .by_batch_plan = true,
		                              .shares = share,
		                              .share_count = 1,
		                              .start_seconds = watch->next_seconds };
	watch->next_seconds +=
		request->job->work_seconds /
		request_speed(request, cluster, cluster->nodes[share->node].class_index);
	return fmin(request->deadline_seconds, fmax(watch->late_seconds, pass->now_seconds + 1));
}

double follow_plan_decide(struct batch_plan *batch_plan, struct pass *pass, struct roster *roster)
{
	double next_call_seconds = INFINITY;
	struct request request;

	start_due_jobs(batch_plan, pass, roster);
	pass_rewind(pass);
	for (size_t node = 0; node < batch_plan->node_count; node++)
		batch_plan->watches[node].next_seconds =
			fmax(pass->now_seconds, batch_plan->watches[node].free_seconds);
	for (size_t i = 0; i < pass->job_count; i++) {
		if (!roster_request(roster, pass, i, &request))
			continue;

		const struct share *share = share_of(batch_plan, &roster->records[i]);
		const bool is_overdue = pass->now_seconds >= request.deadline_seconds;

		roster_begin_delay(roster, pass, i);
		/* Among equal nodes the plan only chooses the order: no node waits for it. */
		if (is_overdue || (pass->occupancy->free_cpus &&
		                   ledger_is_uniform(pass->occupancy, request.job->allowed)))
			start_anywhere(pass, &request);
		if (request.verdict->kind == VERDICT_START)
			continue;
		if (is_overdue && !promises_find(&pass->promises, request.job))
			placing_end_holds_on(pass, request.job->allowed);
		else if (share && !is_overdue)
			next_call_seconds = fmin(next_call_seconds,
			                         wait_for_node(batch_plan, pass, &request, share));
	}
	return next_call_seconds;
}
