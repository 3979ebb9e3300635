/* queue_order.c - goes down the queue as Slurm's main scheduler does, so that no job jumps it */

#include "plugin/apply/queue_order.h"

#include "plugin/slurm/handling.h"
#include "plugin/slurm/node_filter.h"
#include "plugin/slurm/reason.h"

static void close_every_node(struct queue_order *order)
{
	bit_set_all(order->blocked.closed);
	bit_set_all(order->closed);
}

void queue_order_open(struct queue_order *order, struct masks *masks,
                      const struct sched_params *parameters, bool overtaking)
{
	*order = (struct queue_order){ .masks = masks,
		                       .parameters = parameters,
		                       .overtaking = overtaking,
		                       .closed = bit_alloc(node_record_count),
		                       .contested = bit_alloc(node_record_count) };
	blocked_jobs_open(&order->blocked);
	/* CompleteWait: let the nodes of jobs that are ending come back together. */
	if ((job_is_completing(order->closed) && !parameters->spare_completing) ||
	    !fed_mgr_sibs_synced())
		bit_set_all(order->closed);
	blocked_jobs_keep(&order->blocked, order->closed);
}

void queue_order_close(struct queue_order *order)
{
	FREE_NULL_BITMAP(order->closed);
	FREE_NULL_BITMAP(order->contested);
	blocked_jobs_close(&order->blocked);
	if (order->starts) {
		schedule_node_save();
		schedule_job_save();
	}
}

bool attempt_begin(struct attempt *attempt, const struct queue_order *order,
                   const struct route *route)
{
	job_record_t *job = admission_find_pending(route->job_id);

	if (!job || !route_take(route, job))
		return false;
	*attempt = (struct attempt){ .route = route,
		                     .job = job,
		                     .permitted = node_filter_permitted(order->masks, job) };
	return true;
}

void attempt_end(struct attempt *attempt)
{
	route_leave(attempt->job);
	FREE_NULL_BITMAP(attempt->permitted);
}

static bitstr_t *nodes_named_in_full(const job_record_t *job)
{
	bitstr_t *required = job->details->req_node_bitmap;

	return required && (uint32_t)bit_set_count(required) >= job->details->min_nodes ? required
	                                                                                : NULL;
}

static bool reservation_is_full(const struct queue_order *order, const job_record_t *job)
{
	for (size_t i = 0; job->resv_name && i < order->full_count; i++) {
		if (order->full_reservations[i] == job->resv_ptr)
			return true;
	}
	return false;
}

static void close_reservation(struct queue_order *order, const job_record_t *job)
{
	const uint64_t may_leave = RESERVE_FLAG_FLEX | RESERVE_FLAG_ANY_NODES;

	order->full_reservations[order->full_count++] = job->resv_ptr;
	if (compat_flex_closes_partition() && job->resv_ptr && (job->resv_ptr->flags & may_leave) &&
	    job->part_ptr->node_bitmap) {
		bitstr_t *outside = node_filter_never_reserved(job->part_ptr->node_bitmap);

		bit_or(order->closed, outside);
		FREE_NULL_BITMAP(outside);
	}
}

/* The main loop closes a job's whole partition, unless it names its nodes or has a reservation. */
static void close_as_main_loop(struct queue_order *order, const job_record_t *job)
{
	if (nodes_named_in_full(job))
		bit_or(order->closed, nodes_named_in_full(job));
	else if (reservation_is_full(order, job))
		return;
	else if (job->resv_name && order->full_count < MOST_FULL_RESERVATIONS)
		close_reservation(order, job);
	else if (job->part_ptr->node_bitmap)
		bit_or(order->closed, job->part_ptr->node_bitmap);
}

/* A job that merely prefers features or a magnetic reservation has its next route still to come,
 * unless it has preempted by this one.
 */
static bool is_first_choice_only(const struct attempt *attempt)
{
	return (attempt->route->preferred_features || (attempt->job->bit_flags & JOB_MAGNETIC)) &&
	       !attempt->job->preempt_in_progress;
}

/* Once a job's first choice has closed a partition or a reservation, only backfill may preempt or
 * oversubscribe there by its next route.
 */
static bool closes_nodes(const struct attempt *attempt)
{
	return !attempt->route->preferred_features || attempt->job->preempt_in_progress ||
	       compat_preference_closes_partition();
}

/* Returns whether the job waits for room, as far as can be told without trying it. */
static bool note_blocked(struct queue_order *order, const struct attempt *attempt)
{
	if (is_first_choice_only(attempt))
		return false;
	if (!bit_super_set(attempt->permitted, order->blocked.closed) &&
	    !blocked_jobs_add(&order->blocked, attempt->route, attempt->job, attempt->permitted))
		return false;
	if (attempt->contests)
		bit_or(order->contested, attempt->contests);
	return true;
}

/* The main loop takes closed nodes for down. For the caller to free. */
static bitstr_t *available_nodes(const struct queue_order *order)
{
	bitstr_t *nodes = compat_main_loop_nodes();

	bit_and_not(nodes, order->closed);
	return nodes;
}

/* The main loop makes this test first, as node selection would call such a job impossible. */
static bool lacks_nodes(const struct queue_order *order, const job_record_t *job)
{
	bitstr_t *partition = job->part_ptr->node_bitmap, *available = available_nodes(order);
	const bool lacks =
		partition && (uint32_t)bit_overlap(partition, available) < job->details->min_nodes;

	FREE_NULL_BITMAP(available);
	return lacks;
}

static bool lies_within(const struct attempt *attempt, bitstr_t *nodes)
{
	bitstr_t *required = attempt->job->details->req_node_bitmap;

	if (required && bit_overlap_any(required, nodes))
		return true;
	return bit_overlap_any(attempt->permitted, nodes) &&
	       bit_super_set(attempt->permitted, nodes);
}

static bool is_behind(const struct queue_order *order, const struct attempt *attempt)
{
	return lies_within(attempt, order->closed) || reservation_is_full(order, attempt->job);
}

/* A job that is not tried keeps its place, unless it was last found to wait for something else. */
void queue_order_keep_place(struct queue_order *order, const struct attempt *attempt)
{
	job_record_t *job = attempt->job;

	reason_set_behind_others(job);
	if (admission_was_refused(job))
		return;

	const bool wants_room = note_blocked(order, attempt) && job->state_reason == WAIT_PRIORITY;

	if ((wants_room && !is_behind(order, attempt)) ||
	    (!is_first_choice_only(attempt) && lacks_nodes(order, job)))
		close_as_main_loop(order, job);
}

bool queue_order_would_try(const struct queue_order *order, const struct attempt *attempt)
{
	return !is_behind(order, attempt) && order->refusals <= order->parameters->most_failures;
}

bool queue_order_keep_partition(struct queue_order *order, const struct attempt *attempt)
{
	bitstr_t *nodes = attempt->job->part_ptr->node_bitmap;

	if (!nodes || !bit_super_set(nodes, order->closed))
		return false;
	blocked_jobs_keep(&order->blocked, nodes);
	bit_or(order->contested, nodes);
	return true;
}

void queue_order_drop_kept(struct queue_order *order, const struct attempt *attempt, bool may_pass,
                           double run_seconds, bitstr_t *nodes)
{
	bitstr_t *closed = bit_copy(nodes);

	if (!reservation_is_full(order, attempt->job))
		bit_and(closed, order->closed);
	bit_and_not(nodes, closed);
	if (order->overtaking && may_pass && bit_ffs(closed) >= 0) {
		blocked_jobs_drop_awaited(&order->blocked, attempt->job, run_seconds, closed);
		bit_or(nodes, closed);
	}
	FREE_NULL_BITMAP(closed);
}

/* Whether not even backfill's rule could let the job start. */
static bool is_shut_out(const struct queue_order *order, const struct attempt *attempt)
{
	return is_behind(order, attempt) &&
	       (!order->overtaking || lies_within(attempt, order->blocked.closed));
}

bool queue_order_passes_over(struct queue_order *order, const struct attempt *attempt)
{
	job_record_t *job = attempt->job;

	if (job->resv_name && job->resv_ptr && job->resv_ptr->max_start_delay) {
		order->awaits_reservation = true;
	} else if (order->awaits_reservation && (job->warn_flags & KILL_JOB_RESV)) {
		bit_or(order->contested, attempt->permitted);
		return true;
	}
	if (handling_of(job) == HANDLING_BACKFILL) {
		reason_withdraw(job);
		close_as_main_loop(order, job);
		blocked_jobs_keep(&order->blocked, attempt->permitted);
		bit_or(order->contested, attempt->permitted);
		return true;
	}
	if (is_first_choice_only(attempt) && bit_ffs(attempt->permitted) < 0)
		return true;
	if (!is_shut_out(order, attempt))
		return false;
	queue_order_keep_place(order, attempt);
	return true;
}

bool queue_order_may_start(struct queue_order *order)
{
	const long most = order->parameters->most_starts;

	if ((most > 0 && order->starts >= most) || sched_params_too_many_rpcs(order->parameters))
		order->cut_short = true;
	return !order->cut_short;
}

static enum start_result heed(struct queue_order *order, const struct attempt *attempt,
                              enum start_result result)
{
	if (result == START_AT_LIMIT && order->parameters->stop_at_limit) {
		close_as_main_loop(order, attempt->job);
		blocked_jobs_keep(&order->blocked, attempt->permitted);
	}
	if (result == START_NO_LICENCE && order->parameters->stop_at_licence)
		close_every_node(order);
	return result;
}

bool queue_order_admit(struct queue_order *order, const struct attempt *attempt)
{
	return heed(order, attempt, admission_check(attempt->job)) == START_OK;
}

enum start_result queue_order_start(struct queue_order *order, const struct attempt *attempt,
                                    bitstr_t *nodes)
{
	const enum start_result result = start_job(order->masks, attempt->job, nodes);

	order->starts += result == START_OK;
	return heed(order, attempt, result);
}

/* Node selection sees the nodes that the main loop would show it, for the same result, the same
 * preemption and the same reason.
 */
static enum start_result select_as_main_loop(struct queue_order *order,
                                             const struct attempt *attempt)
{
	bitstr_t *const truly_available = avail_node_bitmap;

	if (lacks_nodes(order, attempt->job)) {
		reason_set_too_few_nodes(attempt->job);
		return START_NO_ROOM;
	}
	avail_node_bitmap = available_nodes(order);
	if (attempt->spared)
		bit_and_not(avail_node_bitmap, attempt->spared);

	const enum start_result result = queue_order_start(order, attempt, NULL);

	FREE_NULL_BITMAP(avail_node_bitmap);
	avail_node_bitmap = truly_available;
	return result;
}

/* Slurm forgets with each new queue that a job has preempted, and our next pass comes while its
 * victims are still ending. It must not then go by another route, and leave them dead for nothing.
 */
static void await_victims(struct queue_order *order, const struct attempt *attempt)
{
	job_record_t *job = attempt->job;
	const time_t since = time(NULL) - slurm_conf.kill_wait - slurm_conf.msg_timeout;

	if (job->details->preempt_start_time > since &&
	    bit_overlap_any(attempt->permitted, cg_node_bitmap))
		order->awaits_victims = job->preempt_in_progress = true;
}

bool queue_order_start_as_stock(struct queue_order *order, const struct attempt *attempt)
{
	job_record_t *job = attempt->job;

	if (compat_reservation_seems_too_small(job)) {
		note_blocked(order, attempt);
		return false;
	}

	const enum start_result result = select_as_main_loop(order, attempt);

	order->refusals += result != START_OK;
	if (result != START_NO_ROOM && result != START_NO_NODES)
		return result == START_OK;
	await_victims(order, attempt);
	note_blocked(order, attempt);
	if (closes_nodes(attempt) && (result == START_NO_ROOM || nodes_named_in_full(job)))
		close_as_main_loop(order, job);
	return false;
}
