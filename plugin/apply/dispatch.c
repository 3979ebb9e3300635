/* dispatch.c - starts the jobs that are due, in the order of Slurm's queue */

#include "plugin/apply/dispatch.h"

#include "plugin/slurm/reason.h"

/* A job's turn on one of its routes. */
struct turn {
	const struct queue_entry *entry;
	const struct candidate *candidate;
	job_record_t *job;
	/* As the turn began: */
	time_t stamp;
	uint32_t reason;
	long starts;
};

/* Finds the job again and sets it to the route. An array has a new record after each start. */
static bool begin_turn(const struct dispatch *dispatch, struct turn *turn)
{
	job_record_t *job = turn->job = start_find_pending(turn->candidate->job_id);

	if (!job)
		return false;
	turn->stamp = last_job_update;
	turn->reason = reason_is_ours(job) ? NO_VAL : job->state_reason;
	turn->starts = dispatch->turns->starts;
	return route_take(&turn->entry->route, job);
}

/* A failed try moves Slurm's time stamp even if it changes nothing. That would call for another
 * pass, and cut short the backfill cycle under way.
 */
static void end_turn(const struct dispatch *dispatch, const struct turn *turn)
{
	job_record_t *job = turn->job;

	route_leave(job);
	if (dispatch->turns->starts == turn->starts && IS_JOB_PENDING(job) &&
	    job->state_reason == turn->reason && !job->details->preempt_start_time)
		last_job_update = turn->stamp;
}

static bool has_later_route_to(const struct queue *queue, const struct turn *turn, bitstr_t *nodes)
{
	for (size_t i = turn->entry->next; i != QUEUE_END; i = queue->entries[i].next) {
		const struct route *route = &queue->entries[i].route;

		if (queue->entries[i].planned && route_has_partition(route, turn->job) &&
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

/* Whether Slurm may have refused `nodes` only because of what has happened since the survey. */
static bool facts_have_changed(const struct dispatch *dispatch, bitstr_t *nodes)
{
	return slurmctld_diag_stats.jobs_started != dispatch->jobs_started ||
	       !bit_super_set(nodes, avail_node_bitmap) || bit_overlap_any(nodes, cg_node_bitmap);
}

/* The room planned for the job is for others. If this pass has started jobs, it is they that
 * have used up the limit, and it pays to decide again before any more start.
 */
static enum fate stop_at_limit(struct dispatch *dispatch)
{
	dispatch->stale = dispatch->turns->starts > 0;
	dispatch->room_unused = true;
	return FATE_RELEASED;
}

static enum fate start_on_plan(struct dispatch *dispatch, job_record_t *job, bitstr_t *nodes)
{
	bitstr_t *excluded = bit_copy(nodes);

	bit_not(excluded);
	const enum start_result result = turns_try(dispatch->turns, job, excluded);

	FREE_NULL_BITMAP(excluded);
	if (result == START_OK)
		return FATE_STARTED;
	if (result == START_AT_LIMIT)
		return stop_at_limit(dispatch);
	dispatch->stale = dispatch->patient && facts_have_changed(dispatch, nodes);
	return dispatch->stale ? FATE_WAITS : FATE_RELEASED;
}

/* The model knows nothing of switches, so under a topology Slurm picks among the cheap nodes. */
static bool can_follow_plan(const struct dispatch *dispatch, const job_record_t *job,
                            bitstr_t *nodes)
{
	return bit_super_set(nodes, job->part_ptr->node_bitmap) &&
	       !(dispatch->turns->parameters->topology && bit_set_count(nodes) > 1);
}

static enum fate start_due(struct dispatch *dispatch, const struct turn *turn, bitstr_t *nodes)
{
	struct turns *turns = dispatch->turns;
	job_record_t *job = turn->job;

	if (!bit_super_set(nodes, job->part_ptr->node_bitmap) &&
	    has_later_route_to(dispatch->queue, turn, nodes))
		return FATE_WAITS;
	if (bit_overlap_any(nodes, turns->reserved)) {
		reason_set_behind_others(job);
		return FATE_RELEASED;
	}
	if (dispatch->stale || !turns_may_start(turns))
		return FATE_WAITS;
	if (!turns_admit(turns, job))
		return stop_at_limit(dispatch);
	if (can_follow_plan(dispatch, job, nodes)) {
		const enum fate fate = start_on_plan(dispatch, job, nodes);

		if (fate != FATE_RELEASED || dispatch->stale)
			return fate;
	}
	return turns_start_anywhere(turns, job, &dispatch->preference) ? FATE_STARTED
	                                                               : FATE_RELEASED;
}

/* The nodes on which starting a blocked job would spoil the decision, or get ahead of others. */
static bitstr_t *closed_to_blocked(const struct dispatch *dispatch, const struct turn *turn,
                                   const struct verdict *verdict, bool urgent)
{
	bitstr_t *closed = nodes_of(dispatch, verdict);

	if (urgent || (!verdict->pinned && !verdict->fence)) {
		bit_clear_all(closed);
	} else {
		if (!verdict->pinned)
			inventory_mark_set(dispatch->preference.inventory, verdict->fence, closed);
		bit_not(closed);
		bit_and(closed, turn->candidate->reach->nodes);
	}
	if (!urgent)
		bit_or(closed, dispatch->awaited);
	bit_or(closed, dispatch->turns->reserved);
	bit_or(closed, dispatch->turns->claimed);
	return closed;
}

/* Slurm may find room where the model sees none: by preempting, on nodes kept for last, or in
 * a partition of a lower tier. So it is asked about the first blocked job of each partition.
 */
static enum fate probe_blocked(struct dispatch *dispatch, const struct turn *turn, size_t waiting)
{
	struct turns *turns = dispatch->turns;
	job_record_t *job = turn->job;
	bitstr_t *partition = job->part_ptr->node_bitmap;

	if (!partition || bit_super_set(partition, dispatch->probed) || dispatch->stale) {
		reason_set_behind_others(job);
		return FATE_WAITS;
	}

	bitstr_t *closed = closed_to_blocked(dispatch, turn, &dispatch->verdicts[waiting],
	                                     dispatch->queue->waiting[waiting].urgent);
	enum start_result result = START_NO_ROOM;

	if (!bit_super_set(partition, closed) && turns_may_start(turns))
		result = turns_admit(turns, job)
		                 ? turns_try(turns, job,
		                             bit_overlap_any(closed, partition) ? closed : NULL)
		                 : START_NOT_ELIGIBLE;
	FREE_NULL_BITMAP(closed);
	if (result == START_OK)
		return FATE_STARTED;
	if (result != START_NO_ROOM && result != START_NO_NODES)
		return FATE_RELEASED;
	if (reason_is_ours(job) || job->state_reason == WAIT_NO_REASON)
		reason_set(job, WAIT_RESOURCES);
	/* A job that names its nodes says nothing about the rest of its partition. */
	if (!job->details->req_node_bitmap)
		bit_or(dispatch->probed, partition);
	return FATE_WAITS;
}

static void note_blocked(struct dispatch *dispatch, const struct turn *turn)
{
	struct turns *turns = dispatch->turns;
	bitstr_t *partition = turn->job->part_ptr->node_bitmap;
	bitstr_t *nodes = turn->entry->planned ? turn->candidate->reach->nodes : partition;
	/* The decision backfills around a job within its reach, and knows nothing of preemption. */
	const bool protected = turn->entry->planned && !handling_may_preempt(turn->job) &&
	                       turns->parameters->backfill_interval_seconds >= 0;

	if (nodes)
		bit_or(protected ? turns->claimed : turns->reserved, nodes);
}

static enum fate carry_out(struct dispatch *dispatch, const struct turn *turn, size_t waiting)
{
	const struct verdict *verdict = &dispatch->verdicts[waiting];
	const struct preference *preference =
		turn->candidate->reach->count ? &dispatch->preference : NULL;

	if (verdict->kind == VERDICT_UNFIT || dispatch->fates[waiting] == FATE_RELEASED)
		return turns_take(dispatch->turns, turn->job, preference) ? FATE_STARTED
		                                                          : FATE_RELEASED;
	if (verdict->kind == VERDICT_BLOCKED) {
		const enum fate fate = probe_blocked(dispatch, turn, waiting);

		if (fate == FATE_WAITS)
			note_blocked(dispatch, turn);
		return fate;
	}

	bitstr_t *nodes = nodes_of(dispatch, verdict);
	const enum fate fate = start_due(dispatch, turn, nodes);

	FREE_NULL_BITMAP(nodes);
	return fate;
}

/* Whether a waiting job calls for Slurm on this route. Once one task of an array has been
 * refused, asking about the others is of no use, unless they are planned elsewhere.
 */
static bool calls_for_action(const struct verdict *verdict, enum fate fate, const struct turn *turn,
                             bool refused)
{
	if (fate != FATE_WAITS)
		return fate == FATE_RELEASED && !refused;
	if (verdict->kind == VERDICT_START)
		return turn->entry->planned;
	return !refused && (verdict->kind == VERDICT_BLOCKED || verdict->kind == VERDICT_UNFIT);
}

static bool take_planned_turn(struct dispatch *dispatch, struct turn *turn)
{
	const struct candidate *candidate = turn->candidate;
	bool refused = false;

	for (size_t n = 0; n < candidate->waiting_count; n++) {
		const size_t waiting = candidate->first_waiting + n;
		const struct verdict *verdict = &dispatch->verdicts[waiting];

		if (verdict->kind == VERDICT_HOLD)
			inventory_mark_shares(dispatch->preference.inventory, verdict->shares,
			                      verdict->share_count, dispatch->awaited);
		if (!calls_for_action(verdict, dispatch->fates[waiting], turn, refused))
			continue;
		if (!locks_breathe(dispatch->locks))
			return false;
		if (!begin_turn(dispatch, turn))
			break;
		dispatch->fates[waiting] = carry_out(dispatch, turn, waiting);
		end_turn(dispatch, turn);
		refused |=
			dispatch->fates[waiting] == FATE_RELEASED ||
			(dispatch->fates[waiting] == FATE_WAITS && verdict->kind != VERDICT_START);
	}
	return true;
}

static bool take_unplanned_turn(struct dispatch *dispatch, struct turn *turn)
{
	const struct preference *preference =
		turn->candidate->handling == HANDLING_CHEAPEST ? &dispatch->preference : NULL;

	for (bool started = true; started;) {
		if (!locks_breathe(dispatch->locks))
			return false;
		if (!begin_turn(dispatch, turn))
			break;
		started = turns_take(dispatch->turns, turn->job, preference);
		end_turn(dispatch, turn);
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
		struct turn turn = { .entry = entry,
			             .candidate = &queue->candidates[entry->candidate] };

		if (turn.candidate->handling == HANDLING_PLANNED)
			locked = take_planned_turn(dispatch, &turn);
		else if (turn.candidate->handling != HANDLING_NONE)
			locked = take_unplanned_turn(dispatch, &turn);
	}
	FREE_NULL_BITMAP(dispatch->awaited);
	FREE_NULL_BITMAP(dispatch->probed);
	return locked;
}
