/* dispatch.c - starts the jobs that are due, in the order of Slurm's queue */

#include "plugin/apply/dispatch.h"

#include "plugin/slurm/reason.h"

/* A job's attempt to start on one of its routes. */
struct attempt {
	const struct queue_entry *entry;
	const struct candidate *candidate;
	job_record_t *job;
	/* As the attempt began: */
	time_t stamp;
	uint32_t reason;
	long starts;
};

/* Finds the job again and sets it to the route. An array has a new record after each start. */
static bool begin_attempt(const struct dispatch *dispatch, struct attempt *attempt)
{
	job_record_t *job = attempt->job = start_find_pending(attempt->candidate->job_id);

	if (!job)
		return false;
	attempt->stamp = last_job_update;
	attempt->reason = reason_is_ours(job) ? NO_VAL : job->state_reason;
	attempt->starts = dispatch->order->starts;
	return route_take(&attempt->entry->route, job);
}

/* A failed try moves Slurm's time stamp even if it changes nothing. That would call for another
 * pass, and cut short the backfill cycle under way.
 */
static void end_attempt(const struct dispatch *dispatch, const struct attempt *attempt)
{
	job_record_t *job = attempt->job;

	route_leave(job);
	if (dispatch->order->starts == attempt->starts && IS_JOB_PENDING(job) &&
	    job->state_reason == attempt->reason && !job->details->preempt_start_time)
		last_job_update = attempt->stamp;
}

static bool has_later_route_to(const struct queue *queue, const struct attempt *attempt,
                               bitstr_t *nodes)
{
	for (size_t i = attempt->entry->next; i != QUEUE_END; i = queue->entries[i].next) {
		const struct route *route = &queue->entries[i].route;

		if (queue->entries[i].planned && route_has_partition(route, attempt->job) &&
		    bit_super_set(nodes, route->partition->node_bitmap))
			return true;
	}
	return false;
}

static bitstr_t *nodes_of(const struct dispatch *dispatch, const struct verdict *verdict)
{
	bitstr_t *nodes = bit_alloc(node_record_count);

	inventory_mark_shares(dispatch->preference.inventory, verdict->shares, verdict->share_count,
	                      nodes);
	return nodes;
}

/* Whether Slurm may have refused `nodes` only because of what has happened since the snapshot. */
static bool facts_have_changed(const struct dispatch *dispatch, bitstr_t *nodes)
{
	return slurmctld_diag_stats.jobs_started != dispatch->jobs_started ||
	       !bit_super_set(nodes, avail_node_bitmap) || bit_overlap_any(nodes, cg_node_bitmap);
}

/* The room planned for the job is for others. If this pass has started jobs, it is they that
 * have used up the limit, and it pays to decide again before any more start.
 */
static enum action stop_at_limit(struct dispatch *dispatch)
{
	dispatch->stale = dispatch->order->starts > 0;
	dispatch->room_unused = true;
	return ACTION_RELEASED;
}

static enum action start_on_plan(struct dispatch *dispatch, job_record_t *job, bitstr_t *nodes)
{
	bitstr_t *excluded = bit_copy(nodes);

	bit_not(excluded);
	const enum start_result result = queue_order_try(dispatch->order, job, excluded);

	FREE_NULL_BITMAP(excluded);
	if (result == START_OK)
		return ACTION_STARTED;
	if (result == START_AT_LIMIT)
		return stop_at_limit(dispatch);
	dispatch->stale = dispatch->patient && facts_have_changed(dispatch, nodes);
	return dispatch->stale ? ACTION_NONE : ACTION_RELEASED;
}

/* The model knows nothing of switches, so under a topology Slurm picks among the cheap nodes. */
static bool can_follow_plan(const struct dispatch *dispatch, const job_record_t *job,
                            bitstr_t *nodes)
{
	return bit_super_set(nodes, job->part_ptr->node_bitmap) &&
	       !(dispatch->order->parameters->topology && bit_set_count(nodes) > 1);
}

static enum action start_due(struct dispatch *dispatch, const struct attempt *attempt,
                             bitstr_t *nodes)
{
	struct queue_order *order = dispatch->order;
	job_record_t *job = attempt->job;

	if (!bit_super_set(nodes, job->part_ptr->node_bitmap) &&
	    has_later_route_to(dispatch->queue, attempt, nodes))
		return ACTION_NONE;
	if (bit_overlap_any(nodes, order->reserved)) {
		reason_set_behind_others(job);
		return ACTION_RELEASED;
	}
	if (dispatch->stale || !queue_order_may_start(order))
		return ACTION_NONE;
	if (!queue_order_admit(order, job))
		return stop_at_limit(dispatch);
	if (can_follow_plan(dispatch, job, nodes)) {
		const enum action action = start_on_plan(dispatch, job, nodes);

		if (action != ACTION_RELEASED || dispatch->stale)
			return action;
	}
	return queue_order_start_anywhere(order, job, &dispatch->preference) ? ACTION_STARTED
	                                                                     : ACTION_RELEASED;
}

/* The nodes on which starting a blocked job would spoil the decision, or get ahead of others. */
static bitstr_t *closed_to_blocked(const struct dispatch *dispatch, const struct attempt *attempt,
                                   const struct verdict *verdict, bool urgent)
{
	bitstr_t *closed = nodes_of(dispatch, verdict);

	if (urgent || (!verdict->pinned && !verdict->mask)) {
		bit_clear_all(closed);
	} else {
		if (!verdict->pinned)
			inventory_mark_set(dispatch->preference.inventory, verdict->mask, closed);
		bit_not(closed);
		bit_and(closed, attempt->candidate->allowed->nodes);
	}
	if (!urgent)
		bit_or(closed, dispatch->awaited);
	bit_or(closed, dispatch->order->reserved);
	bit_or(closed, dispatch->order->claimed);
	return closed;
}

/* Slurm may find room where the model sees none: by preempting, on nodes kept for last, or in
 * a partition of a lower tier. So it is asked about the first blocked job of each partition.
 */
static enum action probe_blocked(struct dispatch *dispatch, const struct attempt *attempt,
                                 size_t waiting)
{
	struct queue_order *order = dispatch->order;
	job_record_t *job = attempt->job;
	bitstr_t *partition = job->part_ptr->node_bitmap;

	if (!partition || bit_super_set(partition, dispatch->probed) || dispatch->stale) {
		reason_set_behind_others(job);
		return ACTION_NONE;
	}

	bitstr_t *closed = closed_to_blocked(dispatch, attempt, &dispatch->verdicts[waiting],
	                                     dispatch->queue->waiting[waiting].urgent);
	enum start_result result = START_NO_ROOM;

	if (!bit_super_set(partition, closed) && queue_order_may_start(order))
		result = queue_order_admit(order, job)
		                 ? queue_order_try(order, job,
		                                   bit_overlap_any(closed, partition) ? closed
		                                                                      : NULL)
		                 : START_NOT_ELIGIBLE;
	FREE_NULL_BITMAP(closed);
	if (result == START_OK)
		return ACTION_STARTED;
	if (result != START_NO_ROOM && result != START_NO_NODES)
		return ACTION_RELEASED;
	if (reason_is_ours(job) || job->state_reason == WAIT_NO_REASON)
		reason_set(job, WAIT_RESOURCES);
	/* A job that names its nodes says nothing about the rest of its partition. */
	if (!job->details->req_node_bitmap)
		bit_or(dispatch->probed, partition);
	return ACTION_NONE;
}

static void note_blocked(struct dispatch *dispatch, const struct attempt *attempt)
{
	struct queue_order *order = dispatch->order;
	bitstr_t *partition = attempt->job->part_ptr->node_bitmap;
	bitstr_t *nodes = attempt->entry->planned ? attempt->candidate->allowed->nodes : partition;
	/* The decision backfills around a job within its allowed nodes, and knows nothing of
	 * preemption. */
	const bool protected = attempt->entry->planned && !handling_may_preempt(attempt->job) &&
	                       order->parameters->backfill_interval_seconds >= 0;

	if (nodes)
		bit_or(protected ? order->claimed : order->reserved, nodes);
}

static enum action carry_out(struct dispatch *dispatch, const struct attempt *attempt,
                             size_t waiting)
{
	const struct verdict *verdict = &dispatch->verdicts[waiting];
	const struct preference *preference =
		attempt->candidate->allowed->count ? &dispatch->preference : NULL;

	if (verdict->kind == VERDICT_UNFIT || dispatch->actions[waiting] == ACTION_RELEASED)
		return queue_order_take(dispatch->order, attempt->job, preference)
		               ? ACTION_STARTED
		               : ACTION_RELEASED;
	if (verdict->kind == VERDICT_BLOCKED) {
		const enum action action = probe_blocked(dispatch, attempt, waiting);

		if (action == ACTION_NONE)
			note_blocked(dispatch, attempt);
		return action;
	}

	bitstr_t *nodes = nodes_of(dispatch, verdict);
	const enum action action = start_due(dispatch, attempt, nodes);

	FREE_NULL_BITMAP(nodes);
	return action;
}

/* Whether a waiting job calls for Slurm on this route. Once one task of an array has been
 * refused, asking about the others is of no use, unless they are planned elsewhere.
 */
static bool calls_for_action(const struct verdict *verdict, enum action action,
                             const struct attempt *attempt, bool refused)
{
	if (action != ACTION_NONE)
		return action == ACTION_RELEASED && !refused;
	if (verdict->kind == VERDICT_START)
		return attempt->entry->planned;
	return !refused && (verdict->kind == VERDICT_BLOCKED || verdict->kind == VERDICT_UNFIT);
}

static bool attempt_planned(struct dispatch *dispatch, struct attempt *attempt)
{
	const struct candidate *candidate = attempt->candidate;
	bool refused = false;

	for (size_t n = 0; n < candidate->waiting_count; n++) {
		const size_t waiting = candidate->first_waiting + n;
		const struct verdict *verdict = &dispatch->verdicts[waiting];

		if (verdict->kind == VERDICT_HOLD)
			inventory_mark_shares(dispatch->preference.inventory, verdict->shares,
			                      verdict->share_count, dispatch->awaited);
		if (!calls_for_action(verdict, dispatch->actions[waiting], attempt, refused))
			continue;
		if (!locks_breathe(dispatch->locks))
			return false;
		if (!begin_attempt(dispatch, attempt))
			break;
		dispatch->actions[waiting] = carry_out(dispatch, attempt, waiting);
		end_attempt(dispatch, attempt);
		refused |= dispatch->actions[waiting] == ACTION_RELEASED ||
		           (dispatch->actions[waiting] == ACTION_NONE &&
		            verdict->kind != VERDICT_START);
	}
	return true;
}

static bool attempt_unplanned(struct dispatch *dispatch, struct attempt *attempt)
{
	const struct preference *preference =
		attempt->candidate->handling == HANDLING_CHEAPEST ? &dispatch->preference : NULL;

	for (bool started = true; started;) {
		if (!locks_breathe(dispatch->locks))
			return false;
		if (!begin_attempt(dispatch, attempt))
			break;
		started = queue_order_take(dispatch->order, attempt->job, preference);
		end_attempt(dispatch, attempt);
	}
	return true;
}

bool dispatch_run(struct dispatch *dispatch)
{
	const struct queue *queue = dispatch->queue;
	bool locked = true;

	dispatch->awaited = bit_alloc(node_record_count);
	dispatch->probed = bit_alloc(node_record_count);
	for (size_t i = 0; locked && i < queue->entry_count; i++) {
		const struct queue_entry *entry = &queue->entries[i];
		struct attempt attempt = { .entry = entry,
			                   .candidate = &queue->candidates[entry->candidate] };

		if (attempt.candidate->handling == HANDLING_PLANNED)
			locked = attempt_planned(dispatch, &attempt);
		else if (attempt.candidate->handling != HANDLING_NONE)
			locked = attempt_unplanned(dispatch, &attempt);
	}
	FREE_NULL_BITMAP(dispatch->awaited);
	FREE_NULL_BITMAP(dispatch->probed);
	return locked;
}
