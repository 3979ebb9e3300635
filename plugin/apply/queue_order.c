/* queue_order.c - goes down the queue as Slurm's main scheduler does, so that no job jumps it */

#include "plugin/apply/queue_order.h"

#include "plugin/slurm/handling.h"
#include "plugin/slurm/reason.h"

void turns_open(struct turns *turns, struct fences *fences, const struct parameters *parameters)
{
	*turns = (struct turns){
		.fences = fences,
		.parameters = parameters,
		.reserved = bit_alloc(node_record_count),
		.claimed = bit_alloc(node_record_count),
	};
	/* CompleteWait: let the nodes of jobs that are ending come back together. */
	const bool completing = job_is_completing(turns->reserved);

	if ((completing && !parameters->spare_completing) || !fed_mgr_sibs_synced())
		bit_set_all(turns->reserved);
}

void turns_close(struct turns *turns)
{
	FREE_NULL_BITMAP(turns->reserved);
	FREE_NULL_BITMAP(turns->claimed);
	if (turns->starts) {
		schedule_node_save();
		schedule_job_save();
	}
}

bool turns_may_start(struct turns *turns)
{
	const long most = turns->parameters->most_starts;

	if ((most > 0 && turns->starts >= most) || parameters_too_many_rpcs(turns->parameters))
		turns->cut_short = true;
	return !turns->cut_short;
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
static void reserve_for(struct turns *turns, const job_record_t *job)
{
	bitstr_t *awaited = nodes_awaited_by(job);

	if (!awaited)
		return;

	bitstr_t *nodes = bit_copy(awaited);

	if (job->resv_name && awaited == job->part_ptr->node_bitmap)
		drop_other_reservations(job, nodes);
	bit_or(turns->reserved, nodes);
	FREE_NULL_BITMAP(nodes);
}

static enum start_result heed(struct turns *turns, const job_record_t *job,
                              enum start_result result)
{
	if (result == START_AT_LIMIT && turns->parameters->stop_at_limit)
		reserve_for(turns, job);
	if (result == START_NO_LICENCE && turns->parameters->stop_at_licence)
		bit_set_all(turns->reserved);
	return result;
}

bool turns_admit(struct turns *turns, job_record_t *job)
{
	return heed(turns, job, start_admit(job)) == START_OK;
}

enum start_result turns_try(struct turns *turns, job_record_t *job, bitstr_t *excluded)
{
	const enum start_result result = start_job(turns->fences, job, excluded);

	turns->starts += result == START_OK;
	return heed(turns, job, result);
}

/* The nodes of the job's partition that no job ahead of it waits for. */
static bitstr_t *open_nodes(const struct turns *turns, const job_record_t *job)
{
	bitstr_t *partition = job->part_ptr->node_bitmap;
	bitstr_t *nodes = partition ? bit_copy(partition) : bit_alloc(node_record_count);

	bit_and_not(nodes, turns->reserved);
	bit_and_not(nodes, turns->claimed);
	return nodes;
}

static bool could_hold(bitstr_t *nodes, const job_record_t *job)
{
	bitstr_t *required = job->details->req_node_bitmap;

	return (uint32_t)bit_set_count(nodes) >= job->details->min_nodes &&
	       (!required || bit_super_set(required, nodes));
}

static enum start_result start_on_rung(struct turns *turns, job_record_t *job, bitstr_t *open,
                                       bitstr_t *rung, const struct inventory *inventory)
{
	bitstr_t *nodes = bit_copy(rung);
	enum start_result result = START_NO_NODES;

	inventory_drop_last_resorts(inventory, job->gres_list_req != NULL, nodes);
	if (job->details->req_node_bitmap)
		bit_or(nodes, job->details->req_node_bitmap);
	bit_and(nodes, open);
	if (could_hold(nodes, job) && !bit_equal(nodes, open) &&
	    bit_overlap_any(nodes, nodes_awaited_by(job))) {
		bit_not(nodes);
		result = turns_try(turns, job, nodes);
	}
	FREE_NULL_BITMAP(nodes);
	return result;
}

static bool start_on_cheapest(struct turns *turns, job_record_t *job, bitstr_t *open,
                              const struct preference *preference)
{
	const struct ladder *ladder =
		&preference->ladders[compat_takes_whole_nodes(job) ? LADDER_PER_NODE
	                                                           : LADDER_PER_CPU];
	enum start_result result = START_NO_NODES;

	for (size_t i = 0;
	     i < ladder->rung_count && (result == START_NO_NODES || result == START_NO_ROOM); i++)
		result = start_on_rung(turns, job, open, ladder->rungs[i], preference->inventory);
	return result == START_OK;
}

static bool is_whole_partition(bitstr_t *open, const job_record_t *job)
{
	return !job->part_ptr->node_bitmap || bit_equal(open, job->part_ptr->node_bitmap);
}

/* With the whole partition open the job goes unmasked, and Slurm's reason is the true one. */
static enum start_result start_on_open(struct turns *turns, job_record_t *job, bitstr_t *open)
{
	bitstr_t *excluded = is_whole_partition(open, job) ? NULL : bit_copy(open);

	if (excluded)
		bit_not(excluded);

	const enum start_result result = turns_try(turns, job, excluded);

	/* A job that merely prefers features has its next route still to come. */
	if (result == START_NO_ROOM && job->details->features_use == job->details->features)
		reserve_for(turns, job);
	if ((result == START_NO_ROOM || result == START_NO_NODES) && excluded)
		reason_set_behind_others(job);
	turns->failures += result != START_OK;
	FREE_NULL_BITMAP(excluded);
	return result;
}

/* A job that is not tried keeps its place, unless it was last found to wait for something else. */
static bool pass_over(struct turns *turns, job_record_t *job, bitstr_t *open)
{
	if (turns->failures <= turns->parameters->most_failures &&
	    (is_whole_partition(open, job) || could_hold(open, job)))
		return false;
	reason_set_behind_others(job);
	/* Behind a blocked job of the same nodes it needs no place of its own yet. */
	if (job->state_reason == WAIT_PRIORITY && bit_ffs(open) >= 0)
		reserve_for(turns, job);
	return true;
}

static bool start_within(struct turns *turns, job_record_t *job, bitstr_t *open,
                         const struct preference *preference)
{
	if (preference && !handling_may_preempt(job) &&
	    start_on_cheapest(turns, job, open, preference))
		return true;
	return start_on_open(turns, job, open) == START_OK;
}

bool turns_start_anywhere(struct turns *turns, job_record_t *job,
                          const struct preference *preference)
{
	bitstr_t *open = open_nodes(turns, job);
	const bool started =
		!pass_over(turns, job, open) && start_within(turns, job, open, preference);

	FREE_NULL_BITMAP(open);
	return started;
}

bool turns_take(struct turns *turns, job_record_t *job, const struct preference *preference)
{
	if (job->resv_name && job->resv_ptr && job->resv_ptr->max_start_delay)
		turns->awaits_reservation = true;
	else if (turns->awaits_reservation && (job->warn_flags & KILL_JOB_RESV))
		return false;
	if (handling_of(job) == HANDLING_BACKFILL) {
		reason_withdraw(job);
		reserve_for(turns, job);
		return false;
	}

	bitstr_t *open = open_nodes(turns, job);
	const bool started = !pass_over(turns, job, open) && turns_may_start(turns) &&
	                     turns_admit(turns, job) && start_within(turns, job, open, preference);

	FREE_NULL_BITMAP(open);
	return started;
}
