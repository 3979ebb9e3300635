/* dispatch.c - goes down Slurm's queue, starting the jobs that are due and confirming the holds */

#include "plugin/apply/dispatch.h"

#include <math.h>

#include "plugin/apply/place_job.h"
#include "plugin/slurm/reason.h"

static const size_t NO_VERDICT = SIZE_MAX;

/* One entry of the queue. */
struct visit {
	struct application *application;
	const struct queue_entry *entry;
	struct candidate *candidate;
	struct attempt attempt;
};

static const struct verdict *verdict_of(const struct visit *visit, size_t waiting)
{
	return &visit->application->snapshot->decision->verdicts[waiting];
}

static size_t end_of(const struct candidate *candidate)
{
	return candidate->first_waiting + candidate->waiting_count;
}

/* The first of the candidate's jobs that has not started, or their end. */
static size_t first_pending(const struct visit *visit)
{
	size_t waiting = visit->candidate->first_waiting;

	while (waiting < end_of(visit->candidate) &&
	       visit->application->actions[waiting] == ACTION_STARTED)
		waiting++;
	return waiting;
}

/* An array is one record to Slurm, so what holds for one pending task holds for all. */
static void settle_pending(const struct visit *visit, enum action action)
{
	enum action *actions = visit->application->actions;

	for (size_t i = visit->candidate->first_waiting; i < end_of(visit->candidate); i++) {
		if (actions[i] != ACTION_STARTED)
			actions[i] = action;
	}
}

/* On closed nodes only backfill preempts, and it tries the job's best route first. */
static bool backfill_may_give_more(const struct visit *visit)
{
	const struct queue *queue = visit->application->snapshot->queue;
	const struct route *best = &queue->entries[visit->candidate->first_entry].route;
	const struct route *route = &visit->entry->route;

	return best != route && slurm_preemption_enabled() &&
	       route_has_partition(best, visit->attempt.job) &&
	       (best->partition->priority_tier > route->partition->priority_tier ||
	        best->preferred_features != route->preferred_features);
}

/* Past default_queue_depth, and behind a blocked job, Slurm's main loop tries no job. The decision
 * may know of room there all the same, and for a job that it has not seen it is worth a look.
 */
static bool is_worth_trying(const struct visit *visit, size_t waiting)
{
	const struct queue_order *order = visit->application->order;
	const enum verdict_kind kind =
		waiting == NO_VERDICT ? VERDICT_UNFIT : verdict_of(visit, waiting)->kind;

	if (kind == VERDICT_START)
		return true;
	return order->failures <= order->parameters->most_failures &&
	       (kind != VERDICT_BLOCKED || !queue_order_is_behind(order, &visit->attempt));
}

/* Returns false too if the locks are lost, or the job is. */
static bool begin(struct visit *visit)
{
	return visit->application->locks->held && locks_breathe(visit->application->locks) &&
	       attempt_begin(&visit->attempt, visit->application->order, &visit->entry->route);
}

static enum placing try_job(struct visit *visit, size_t waiting)
{
	struct queue_order *order = visit->application->order;
	enum placing placing = PLACING_REFUSED;

	if (!begin(visit))
		return PLACING_PUT_OFF;
	visit->attempt.shuns_closed_nodes = backfill_may_give_more(visit);
	if (!is_worth_trying(visit, waiting) ||
	    (visit->attempt.shuns_closed_nodes && queue_order_is_behind(order, &visit->attempt)))
		queue_order_keep_place(order, &visit->attempt);
	else if (!queue_order_passes_over(order, &visit->attempt))
		placing = place_job(visit->application, &visit->attempt, visit->candidate, waiting);
	attempt_end(&visit->attempt);
	return placing;
}

/* Starts the job, or as many of an array's tasks as will go, whatever the decision has planned. */
static void start_unplanned(struct visit *visit)
{
	for (size_t waiting = first_pending(visit); try_job(visit, NO_VERDICT) == PLACING_STARTED;
	     waiting = first_pending(visit)) {
		if (waiting < end_of(visit->candidate))
			visit->application->actions[waiting] = ACTION_STARTED;
	}
}

static bool lies_in(const struct visit *visit, const struct queue_entry *entry,
                    const struct verdict *verdict)
{
	const job_record_t *job = admission_find_pending(entry->route.job_id);
	bool inside = job && route_has_partition(&entry->route, job) &&
	              entry->route.partition->node_bitmap;

	for (size_t i = 0; inside && i < verdict->share_count; i++)
		inside = bit_test(
			entry->route.partition->node_bitmap,
			visit->application->snapshot->inventory->nodes[verdict->shares[i].node]
				.slurm_index);
	return inside;
}

/* With NULL for the verdict, whether there is a later planned route at all. */
static bool is_for_later_route(const struct visit *visit, const struct verdict *verdict)
{
	const struct queue_entry *entries = visit->application->snapshot->queue->entries;

	if (visit->entry->next == QUEUE_END || (verdict && lies_in(visit, visit->entry, verdict)))
		return false;
	for (size_t i = visit->entry->next; i != QUEUE_END; i = entries[i].next) {
		if (entries[i].planned && (!verdict || lies_in(visit, &entries[i], verdict)))
			return true;
	}
	return false;
}

/* Returns whether every job that is due has started. */
static bool start_due(struct visit *visit)
{
	struct application *application = visit->application;
	bool all = true;

	for (size_t i = visit->candidate->first_waiting; i < end_of(visit->candidate); i++) {
		if (application->actions[i] != ACTION_NONE ||
		    verdict_of(visit, i)->kind != VERDICT_START)
			continue;
		if (is_for_later_route(visit, verdict_of(visit, i))) {
			all = false;
			continue;
		}

		const enum placing placing = try_job(visit, i);

		if (placing == PLACING_REFUSED)
			settle_pending(visit, ACTION_RELEASED);
		if (placing != PLACING_STARTED)
			return false;
		application->actions[i] = ACTION_STARTED;
	}
	return all;
}

/* A step of a running job is never held, as that job may be what it would wait for. To find out
 * takes a look at the disk, which is spent only on a job that is about to be held.
 */
static void free_if_step(struct application *application, job_record_t *job)
{
	struct hold_note *note = hold_history_add(&application->history->holds, job);

	if (!note || note->parent_sought)
		return;
	note->parent_sought = true;
	note->freed = handling_was_submitted_by_job(job);
	application->stale |= note->freed;
}

static size_t count_held(const struct visit *visit)
{
	const struct queue *queue = visit->application->snapshot->queue;
	size_t count = 0;

	for (size_t i = visit->candidate->first_waiting; i < end_of(visit->candidate); i++)
		count += visit->application->actions[i] == ACTION_NONE &&
		         (waits_for_energy(verdict_of(visit, i)) ||
		          verdict_of(visit, i)->kind == VERDICT_COLLECT) &&
		         isfinite(job_deadline_seconds(&queue->waiting[i], 0));
	return count;
}

/* Masked, a job has no place in backfill's plans. So one that has no room is not held. */
static void confirm_hold(struct visit *visit, const struct verdict *verdict)
{
	struct application *application = visit->application;

	if (!begin(visit))
		return;

	bitstr_t *open = place_open_nodes(application, &visit->attempt, visit->attempt.permitted);

	visit->candidate->held = held_jobs_add(&application->held, &visit->attempt,
	                                       visit->candidate->fit, open, count_held(visit));
	FREE_NULL_BITMAP(open);
	if (visit->candidate->held && waits_for_energy(verdict))
		free_if_step(application, visit->attempt.job);
	attempt_end(&visit->attempt);
	if (visit->candidate->held) {
		settle_pending(visit, ACTION_HELD);
	} else if (!is_for_later_route(visit, NULL)) {
		settle_pending(visit, ACTION_RELEASED);
		start_unplanned(visit);
	}
}

/* Until it is overdue, a job under a batch plan lets others go first, as the plan has it. */
static void wait_in_batch_plan(struct visit *visit, size_t waiting)
{
	struct application *application = visit->application;

	if (!begin(visit))
		return;

	const bool is_first =
		!bit_super_set(visit->candidate->fit->allowed->nodes, application->in_batch_plan);

	if (is_first &&
	    place_job(application, &visit->attempt, visit->candidate, waiting) == PLACING_STARTED) {
		application->actions[waiting] = ACTION_STARTED;
		application->stale = true;
	} else if (is_first) {
		reason_set(visit->attempt.job, WAIT_RESOURCES);
	} else {
		reason_set_behind_others(visit->attempt.job);
	}
	bit_or(application->in_batch_plan, visit->candidate->fit->allowed->nodes);
	attempt_end(&visit->attempt);
}

/* Slurm may find room where the decision sees none: by sharing or preempting, on nodes kept for
 * last, or in a partition of a lower tier.
 */
static void try_blocked(struct visit *visit)
{
	for (size_t i = first_pending(visit);
	     i < end_of(visit->candidate) && try_job(visit, i) == PLACING_STARTED;
	     i = first_pending(visit))
		visit->application->actions[i] = ACTION_STARTED;
}

static void visit_planned(struct visit *visit)
{
	if (visit->entry->planned && !start_due(visit))
		return;

	const size_t waiting = first_pending(visit);

	if (waiting == end_of(visit->candidate) || visit->candidate->held)
		return;

	const struct verdict *verdict = verdict_of(visit, waiting);

	if (visit->application->actions[waiting] == ACTION_RELEASED)
		start_unplanned(visit);
	else if (waits_for_energy(verdict) || verdict->kind == VERDICT_COLLECT)
		confirm_hold(visit, verdict);
	else if (waits_in_batch_plan(verdict))
		wait_in_batch_plan(visit, waiting);
	else if (verdict->kind != VERDICT_START)
		try_blocked(visit);
}

bool dispatch_run(struct application *application)
{
	const struct queue *queue = application->snapshot->queue;

	application->in_batch_plan = bit_alloc(node_record_count);
	for (size_t i = 0; application->locks->held && i < queue->entry_count; i++) {
		const struct queue_entry *entry = &queue->entries[i];
		struct visit visit = { .application = application,
			               .entry = entry,
			               .candidate = &queue->candidates[entry->candidate] };

		if (visit.candidate->handling == HANDLING_PLANNED &&
		    i >= visit.candidate->first_planned_entry)
			visit_planned(&visit);
		else if (visit.candidate->handling != HANDLING_NONE)
			start_unplanned(&visit);
	}
	FREE_NULL_BITMAP(application->in_batch_plan);
	held_jobs_clear(&application->held);
	return application->locks->held;
}
