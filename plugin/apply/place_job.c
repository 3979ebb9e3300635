/* place_job.c - one start: the plan's nodes, else the cheapest, else as on stock Slurm */

#include "plugin/apply/place_job.h"

#include <math.h>

#include "plugin/apply/cheapest_nodes.h"
#include "plugin/apply/cost_weights.h"
#include "plugin/slurm/node_filter.h"
#include "plugin/slurm/weights.h"
#include "plugin/snapshot/job_request.h"

struct placer {
	struct application *application;
	const struct attempt *attempt;
	const struct waiting_job *waiting; /* NULL without a verdict */
	const struct verdict *verdict;
	const struct candidate *candidate;
	struct node_search search;
	struct choices choices;
	uint32_t *stock_weights; /* if it has room, and Slurm must choose that itself */
};

/* A job's time limit runs from when its nodes are up. */
static double longest_run_seconds(const struct attempt *attempt, const struct inventory *inventory)
{
	return job_request_limit_seconds(attempt->job) +
	       (inventory->power_saving ? slurm_conf.resume_timeout : 0);
}

bitstr_t *place_open_nodes(struct application *application, const struct attempt *attempt,
                           bitstr_t *nodes)
{
	bitstr_t *open = node_filter_ready(attempt->job, nodes);

	queue_order_drop_kept(application->order, attempt,
	                      longest_run_seconds(attempt, application->snapshot->inventory), open);
	return open;
}

/* Ends the holds that would cost too much, and calls for the new decision that starts those jobs.
 */
static bool free_held_jobs(struct application *application)
{
	const struct queue *queue = application->snapshot->queue;
	struct held_jobs *held = &application->held;

	for (size_t i = 0; i < queue->candidate_count; i++) {
		const struct candidate *candidate = &queue->candidates[i];
		const job_record_t *job =
			candidate->held ? admission_find_pending(candidate->job_id) : NULL;

		if (!job || !(held_jobs_include(held, candidate->fit) ||
		              held_usage_affects(&held->usage, job)))
			continue;

		struct hold_note *note = hold_history_add(&application->history->holds, job);

		if (note && !note->freed)
			application->stale = note->freed = true;
	}
	return application->stale;
}

static bool must_wait_for_held_jobs(const struct placer *placer, const struct selection *selection,
                                    bool planned)
{
	struct application *application = placer->application;
	const struct snapshot *snapshot = application->snapshot;
	const bool takes_room =
		!planned && held_jobs_would_lose_room(&application->held, selection->nodes,
	                                              snapshot->inventory, snapshot->allocations);
	const bool takes_limit = held_usage_is_at_risk(&application->held.usage,
	                                               placer->attempt->job, selection->cpus);

	return (takes_room || takes_limit) && free_held_jobs(application);
}

/* The room planned for the job is for others. If this pass has started jobs, it is they that
 * have used up the limit, and it pays to decide again before any more start.
 */
static enum placing stop_at_limit(const struct placer *placer)
{
	if (placer->search.plan) {
		placer->application->stale = placer->application->order->starts > 0;
		placer->application->room_unused = true;
	}
	return PLACING_REFUSED;
}

/* Node selection knows rules that the select plugin does not, and may refuse a choice. Returns
 * false if it refuses them all.
 */
static bool start_on_choices(struct placer *placer, enum placing *placing)
{
	for (size_t i = 0; i < placer->choices.count; i++) {
		const struct choice *choice = &placer->choices.each[i];

		*placing = PLACING_PUT_OFF;
		if (must_wait_for_held_jobs(placer, &choice->selection, choice->planned))
			return true;
		*placing = PLACING_STARTED;

		uint32_t *site_weights = weights_lend(choice->mask, choice->weights);
		const enum start_result result = queue_order_start(
			placer->application->order, placer->attempt, choice->mask, PREEMPT_NEVER);

		weights_restore(site_weights);
		placer->application->off_plan |= result == START_OK && !choice->planned;
		if (result == START_OK)
			return true;
		if (result != START_NO_ROOM && result != START_NO_NODES)
			break;
	}
	choices_clear(&placer->choices);
	return false;
}

/* The decision leaves out nodes that are kept for GRES, but Slurm takes one before it wakes
 * another. */
static bool may_wake_needlessly(const struct placer *placer)
{
	const struct inventory *inventory = placer->search.inventory;
	const struct verdict *plan = placer->search.plan;
	bool wakes = false;

	for (size_t i = 0; i < plan->share_count; i++)
		wakes |= IS_NODE_POWERED_DOWN(
			node_record_table_ptr[inventory->nodes[plan->shares[i].node].slurm_index]);
	return wakes && !placer->attempt->job->gres_list_req &&
	       bit_overlap_any(placer->attempt->permitted, inventory->kept_for_gres);
}

static bool start_on_plan(struct placer *placer, enum placing *placing)
{
	const struct verdict *plan = placer->search.plan;

	if (!plan || (placer->search.inventory->topology && plan->share_count > 1) ||
	    queue_order_is_behind(placer->application->order, placer->attempt) ||
	    may_wake_needlessly(placer))
		return false;

	bitstr_t *nodes = bit_alloc(node_record_count);

	inventory_mark_shares(placer->search.inventory, plan->shares, plan->share_count, nodes);
	bit_and(nodes, placer->attempt->permitted);

	bitstr_t *open = place_open_nodes(placer->application, placer->attempt, nodes);
	const bool agreed = choices_follow_plan(&placer->choices, &placer->search, open);

	FREE_NULL_BITMAP(nodes);
	FREE_NULL_BITMAP(open);
	return agreed && start_on_choices(placer, placing);
}

/* A job that waits for its place in a batch plan may have only what the plan leaves out. */
static bitstr_t *nodes_to_search(const struct placer *placer)
{
	const struct application *application = placer->application;
	bitstr_t *nodes = bit_copy(placer->attempt->permitted);

	if (waits_in_batch_plan(placer->verdict)) {
		bit_and_not(nodes, placer->candidate->fit->allowed->nodes);
	} else if (!placer->search.plan &&
	           !(placer->verdict && placer->verdict->kind == VERDICT_BLOCKED)) {
		bit_and_not(nodes, application->in_batch_plan);
	}
	return nodes;
}

/* Slurm has room that the decision did not count on. That may only be news. */
static bool should_decide_again(const struct placer *placer)
{
	const struct application *application = placer->application;

	return placer->verdict && application->patient && placer->waiting->max_delay_seconds > 0 &&
	       !allocations_are_current(application->snapshot->allocations,
	                                (uint32_t)application->order->starts);
}

/* Stock Slurm would first try the job's other routes, which may be faster. */
static bool may_do_better_elsewhere(const struct placer *placer)
{
	const job_record_t *job = placer->attempt->job;
	const struct queue *queue = placer->application->snapshot->queue;

	return queue->entries[placer->candidate->first_entry].next != QUEUE_END &&
	       placer->choices.each->speed < job_request_needed_speed(job, placer->search.runtimes);
}

static bool overtakes(const struct placer *placer)
{
	const struct queue_order *order = placer->application->order;

	return queue_order_is_behind(order, placer->attempt) ||
	       bit_overlap_any(placer->choices.each->selection.nodes, order->closed);
}

/* `room` is Slurm's choice among all of `nodes`. Backfill may know that a job behind a blocked one
 * can have it, where we are in doubt, so that job is left to backfill rather than given worse.
 */
static bool start_on_cheapest(struct placer *placer, bitstr_t *nodes, const struct selection *room,
                              enum placing *placing)
{
	bitstr_t *open = place_open_nodes(placer->application, placer->attempt, nodes);
	bool found = choices_find(&placer->choices, &placer->search, open, room);

	if (found && overtakes(placer))
		found = !may_do_better_elsewhere(placer) &&
		        (bit_super_set(room->nodes, open) ||
		         !choices_are_worse_than(&placer->choices, &placer->search, room));
	FREE_NULL_BITMAP(open);
	return found && start_on_choices(placer, placing);
}

/* Returns false if it has found no way to start the job. */
static bool start_in_free_room(struct placer *placer, enum placing *placing)
{
	struct application *application = placer->application;
	job_record_t *job = placer->attempt->job;
	struct selection room = { 0 };
	bitstr_t *nodes = nodes_to_search(placer), *ready = node_filter_ready(job, nodes);
	bool settled = false;

	if (selection_now(&room, job, ready, NULL)) {
		application->stale = settled = should_decide_again(placer);
		*placing = PLACING_PUT_OFF;
		if (!settled && handling_of(job) != HANDLING_STOCK)
			settled = start_on_cheapest(placer, nodes, &room, placing);
		if (!settled)
			placer->stock_weights =
				cost_weights_for_stock(&placer->search, ready, &room);
		/* Slurm itself may yet put it there, unless it would delay a blocked job. */
		if (!settled && !(placer->verdict && placer->verdict->kind == VERDICT_BLOCKED)) {
			settled = must_wait_for_held_jobs(placer, &room, false);
			*placing = PLACING_PUT_OFF;
		}
	}
	application->order->failures += !settled && bit_ffs(ready) >= 0;
	selection_clear(&room);
	FREE_NULL_BITMAP(nodes);
	FREE_NULL_BITMAP(ready);
	return settled;
}

static bool start_as_stock(const struct placer *placer)
{
	uint32_t *site_weights = weights_lend(placer->attempt->permitted, placer->stock_weights);
	const bool started =
		queue_order_start_as_stock(placer->application->order, placer->attempt);

	weights_restore(site_weights);
	return started;
}

static enum placing place(struct placer *placer)
{
	struct application *application = placer->application;
	struct queue_order *order = application->order;
	enum placing placing;

	if (application->stale || !queue_order_may_start(order))
		return PLACING_PUT_OFF;
	if (!queue_order_admit(order, placer->attempt))
		return stop_at_limit(placer);
	/* A search for nodes is wasted on a job that a limit will stop. */
	if ((placer->verdict || admission_looks_likely(placer->attempt->job, 0)) &&
	    (start_on_plan(placer, &placing) || start_in_free_room(placer, &placing)))
		return placing;
	if (waits_in_batch_plan(placer->verdict))
		return PLACING_PUT_OFF;
	if (!placer->verdict &&
	    bit_overlap_any(placer->attempt->permitted, application->in_batch_plan) &&
	    !handling_may_preempt(placer->attempt->job)) {
		queue_order_keep_place(order, placer->attempt);
		return PLACING_REFUSED;
	}
	if (start_as_stock(placer))
		return PLACING_STARTED;
	return compat_waits_for_limit(placer->attempt->job) ? stop_at_limit(placer)
	                                                    : PLACING_REFUSED;
}

enum placing place_job(struct application *application, const struct attempt *attempt,
                       const struct candidate *candidate, size_t waiting)
{
	const struct snapshot *snapshot = application->snapshot;
	struct placer placer = {
		.application = application,
		.attempt = attempt,
		.candidate = candidate,
		.search = { .inventory = snapshot->inventory,
		            .allocations = snapshot->allocations,
		            .runtimes = application->history->runtimes,
		            .job = attempt->job,
		            .closed = application->order->closed },
	};

	if (waiting != SIZE_MAX) {
		placer.waiting = &snapshot->queue->waiting[waiting];
		placer.verdict = &snapshot->decision->verdicts[waiting];
		placer.search.plan = placer.verdict->kind == VERDICT_START ? placer.verdict : NULL;
		placer.search.others_wait = snapshot->queue->waiting_count > 1;
		placer.search.off_plan = application->off_plan;
		placer.search.has_delay = placer.waiting->max_delay_seconds > 0;
	}

	const enum placing placing = place(&placer);

	choices_clear(&placer.choices);
	xfree(placer.stock_weights);
	if (placing == PLACING_STARTED)
		allocations_count_start(snapshot->allocations, snapshot->inventory, attempt->job);
	return placing;
}
