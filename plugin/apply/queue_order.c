/* queue_order.c - goes down the queue as Slurm's main scheduler does, so that no job jumps it */

#include "plugin/apply/queue_order.h"

#include "plugin/slurm/handling.h"
#include "plugin/slurm/reason.h"

void queue_order_open(struct queue_order *order, struct masks *masks,
                      const struct sched_params *parameters)
{
	*order = (struct queue_order){
		.masks = masks,
		.parameters = parameters,
		.reserved = bit_alloc(node_record_count),
		.claimed = bit_alloc(node_record_count),
	};
	/* CompleteWait: let the nodes of jobs that are ending come back together. */
	const bool completing = job_is_completing(order->reserved);

	if ((completing && !parameters->spare_completing) || !fed_mgr_sibs_synced())
		bit_set_all(order->reserved);
}

void queue_order_close(struct queue_order *order)
{
	FREE_NULL_BITMAP(order->reserved);
	FREE_NULL_BITMAP(order->claimed);
	if (order->starts) {
		schedule_node_save();
		schedule_job_save();
	}
}

bool queue_order_may_start(struct queue_order *order)
{
	const long most = order->parameters->most_starts;

	if ((most > 0 && order->starts >= most) || sched_params_too_many_rpcs(order->parameters))
		order->cut_short = true;
	return !order->cut_short;
}

/* A job that names all its nodes, or is tied to a reservation, waits for those alone. */
static bitstr_t *nodes_awaited_by(const job_record_t *job)
{
	const slurmctld_resv_t *reservation = job->resv_name ? job->resv_ptr : NULL;
	bitstr_t *required = job->details->req_node_bitmap;

	if (required && (uint32_t)bit_set_count(required) >= job->details->min_nodes)
		return required;
	if (reservation && reservation->node_bitmap &&
	    !(reservation->flags & (RESERVE_FLAG_FLEX | RESERVE_FLAG_ANY_NODES)))
		return reservation->node_bitmap;
	return job->part_ptr->node_bitmap;
}

static void drop_other_reservations(const job_record_t *job, bitstr_t *nodes)
{
	list_itr_t *iterator = list_iterator_create(resv_list);

	for (const slurmctld_resv_t *other; (other = list_next(iterator));) {
		if (other != job->resv_ptr && other->node_bitmap)
			bit_and_not(nodes, other->node_bitmap);
	}
	list_iterator_destroy(iterator);
}

/* A job whose reservation lets it roam still cannot have the nodes of other reservations. */
static void reserve_for(struct queue_order *order, const job_record_t *job)
{
	bitstr_t *awaited = nodes_awaited_by(job);

	if (!awaited)
		return;

	bitstr_t *nodes = bit_copy(awaited);

	if (job->resv_name && awaited == job->part_ptr->node_bitmap)
		drop_other_reservations(job, nodes);
	bit_or(order->reserved, nodes);
	FREE_NULL_BITMAP(nodes);
}

static enum start_result heed(struct queue_order *order, const job_record_t *job,
                              enum start_result result)
{
	if (result == START_AT_LIMIT && order->parameters->stop_at_limit)
		reserve_for(order, job);
	if (result == START_NO_LICENCE && order->parameters->stop_at_licence)
		bit_set_all(order->reserved);
	return result;
}

bool queue_order_admit(struct queue_order *order, job_record_t *job)
{
	return heed(order, job, start_admit(job)) == START_OK;
}

enum start_result queue_order_try(struct queue_order *order, job_record_t *job, bitstr_t *excluded)
{
	const enum start_result result = start_job(order->masks, job, excluded);

	order->starts += result == START_OK;
	return heed(order, job, result);
}

/* The nodes of the job's partition that no job ahead of it waits for. */
static bitstr_t *open_nodes(const struct queue_order *order, const job_record_t *job)
{
	bitstr_t *partition = job->part_ptr->node_bitmap;
	bitstr_t *nodes = partition ? bit_copy(partition) : bit_alloc(node_record_count);

	bit_and_not(nodes, order->reserved);
	bit_and_not(nodes, order->claimed);
	return nodes;
}

static bool could_hold(bitstr_t *nodes, const job_record_t *job)
{
	bitstr_t *required = job->details->req_node_bitmap;

	return (uint32_t)bit_set_count(nodes) >= job->details->min_nodes &&
	       (!required || bit_super_set(required, nodes));
}

static enum start_result start_on_set(struct queue_order *order, job_record_t *job, bitstr_t *open,
                                      bitstr_t *set, const struct inventory *inventory)
{
	bitstr_t *nodes = bit_copy(set);
	enum start_result result = START_NO_NODES;

	inventory_drop_last_resorts(inventory, job->gres_list_req != NULL, nodes);
	if (job->details->req_node_bitmap)
		bit_or(nodes, job->details->req_node_bitmap);
	bit_and(nodes, open);
	if (could_hold(nodes, job) && !bit_equal(nodes, open) &&
	    bit_overlap_any(nodes, nodes_awaited_by(job))) {
		bit_not(nodes);
		result = queue_order_try(order, job, nodes);
	}
	FREE_NULL_BITMAP(nodes);
	return result;
}

static bool start_on_cheapest(struct queue_order *order, job_record_t *job, bitstr_t *open,
                              const struct preference *preference)
{
	const struct cheapest_first *cheapest =
		&preference->cheapest_first[compat_takes_whole_nodes(job) ? COST_PER_NODE
	                                                                  : COST_PER_CPU];
	enum start_result result = START_NO_NODES;

	for (size_t i = 0;
	     i < cheapest->set_count && (result == START_NO_NODES || result == START_NO_ROOM); i++)
		result = start_on_set(order, job, open, cheapest->sets[i], preference->inventory);
	return result == START_OK;
}

static bool is_whole_partition(bitstr_t *open, const job_record_t *job)
{
	return !job->part_ptr->node_bitmap || bit_equal(open, job->part_ptr->node_bitmap);
}

/* With the whole partition open the job goes unmasked, and Slurm's reason is the true one. */
static enum start_result start_on_open(struct queue_order *order, job_record_t *job, bitstr_t *open)
{
	bitstr_t *excluded = is_whole_partition(open, job) ? NULL : bit_copy(open);

	if (excluded)
		bit_not(excluded);

	const enum start_result result = queue_order_try(order, job, excluded);

	/* A job that merely prefers features has its next route still to come. */
	if (result == START_NO_ROOM && job->details->features_use == job->details->features)
		reserve_for(order, job);
	if ((result == START_NO_ROOM || result == START_NO_NODES) && excluded)
		reason_set_behind_others(job);
	order->failures += result != START_OK;
	FREE_NULL_BITMAP(excluded);
	return result;
}

/* A job that is not tried keeps its place, unless it was last found to wait for something else. */
static bool pass_over(struct queue_order *order, job_record_t *job, bitstr_t *open)
{
	if (order->failures <= order->parameters->most_failures &&
	    (is_whole_partition(open, job) || could_hold(open, job)))
		return false;
	reason_set_behind_others(job);
	/* Behind a blocked job of the same nodes it needs no place of its own yet. */
	if (job->state_reason == WAIT_PRIORITY && bit_ffs(open) >= 0)
		reserve_for(order, job);
	return true;
}

static bool start_within(struct queue_order *order, job_record_t *job, bitstr_t *open,
                         const struct preference *preference)
{
	if (preference && !handling_may_preempt(job) &&
	    start_on_cheapest(order, job, open, preference))
		return true;
	return start_on_open(order, job, open) == START_OK;
}

bool queue_order_start_anywhere(struct queue_order *order, job_record_t *job,
                                const struct preference *preference)
{
	bitstr_t *open = open_nodes(order, job);
	const bool started =
		!pass_over(order, job, open) && start_within(order, job, open, preference);

	FREE_NULL_BITMAP(open);
	return started;
}

bool queue_order_take(struct queue_order *order, job_record_t *job,
                      const struct preference *preference)
{
	if (job->resv_name && job->resv_ptr && job->resv_ptr->max_start_delay)
		order->awaits_reservation = true;
	else if (order->awaits_reservation && (job->warn_flags & KILL_JOB_RESV))
		return false;
	if (handling_of(job) == HANDLING_BACKFILL) {
		reason_withdraw(job);
		reserve_for(order, job);
		return false;
	}

	bitstr_t *open = open_nodes(order, job);
	const bool started = !pass_over(order, job, open) && queue_order_may_start(order) &&
	                     queue_order_admit(order, job) &&
	                     start_within(order, job, open, preference);

	FREE_NULL_BITMAP(open);
	return started;
}
