/* place_job.c - asking Slurm for its own answer and about ours, and starting the job on one */

#include "plugin/apply/place_job.h"

#include "plugin/apply/departure.h"
#include "plugin/apply/held_jobs.h"
#include "plugin/slurm/gres.h"
#include "plugin/slurm/node_filter.h"
#include "plugin/snapshot/job_request.h"

/* Nodes that the decision proposes for a job, as Slurm would give them. */
struct proposal {
	struct attempt attempt; /* by a route that has them */
	struct selection selection;
	struct departure departure;
};

static const struct inventory *inventory_of(const struct application *application)
{
	return application->snapshot->inventory;
}

static const struct queue_entry *planned_entries(const struct application *application,
                                                 const struct candidate *candidate)
{
	return &application->snapshot->queue->entries[candidate->first_planned_entry];
}

static bool select_among(struct selection *selection, const struct attempt *attempt,
                         bitstr_t *nodes)
{
	bitstr_t *permitted = bit_copy(nodes);

	bit_and(permitted, attempt->permitted);

	bitstr_t *ready = node_filter_ready(attempt->job, permitted);
	const bool found = selection_now(selection, attempt->job, ready);

	FREE_NULL_BITMAP(permitted);
	FREE_NULL_BITMAP(ready);
	return found;
}

/* A start is offered only the nodes chosen, and Slurm may share the job out otherwise among fewer.
 * So this narrows `nodes` until Slurm takes them all.
 */
static bool select_exactly(struct selection *selection, const struct attempt *attempt,
                           bitstr_t *nodes)
{
	while (select_among(selection, attempt, nodes)) {
		if (bit_equal(nodes, selection->nodes))
			return true;
		bit_copybits(nodes, selection->nodes);
	}
	return false;
}

/* What stock Slurm would give the job if the held jobs were running, but for those whose nodes the
 * decision has it share. Its main loop goes first, and only backfill uses the closed nodes.
 */
static bool ask_stock(struct selection *stock, const struct application *application,
                      const struct attempt *attempt, bitstr_t *ours)
{
	bitstr_t *nodes = bit_copy(application->held.rooms);

	bit_not(nodes);
	bit_or(nodes, ours);

	bitstr_t *open = bit_copy(nodes);

	bit_and_not(open, application->order->closed);

	const bool found = select_among(stock, attempt, open) ||
	                   (!bit_equal(open, nodes) && select_among(stock, attempt, nodes));

	FREE_NULL_BITMAP(nodes);
	FREE_NULL_BITMAP(open);
	return found;
}

/* The decision knows nothing of switches, so there Slurm picks a wide job's nodes by their classes.
 */
static bitstr_t *planned_nodes(const struct application *application, const struct verdict *verdict)
{
	const struct inventory *inventory = inventory_of(application);
	bitstr_t *nodes = bit_alloc(node_record_count);

	for (size_t i = 0;
	     inventory->topology && verdict->share_count > 1 && i < verdict->share_count; i++) {
		const struct node *node = &inventory->cluster.nodes[verdict->shares[i].node];

		bit_or(nodes, inventory->classes[node->class_index].nodes);
	}
	bit_and_not(nodes, application->held.rooms);
	inventory_mark_shares(inventory, verdict->shares, verdict->share_count, nodes);
	return nodes;
}

/* A time limit runs from when the job's nodes are up. */
static double run_seconds_of(const struct application *application, const job_record_t *job)
{
	return job_request_limit_seconds(job) + inventory_of(application)->longest_wake_seconds;
}

/* A job that has other routes may be given more by backfill on those, so it passes no job here. */
static void drop_awaited(const struct application *application, const struct candidate *candidate,
                         const struct attempt *attempt, bitstr_t *nodes)
{
	const struct queue_entry *first =
		&application->snapshot->queue->entries[candidate->first_entry];

	queue_order_drop_kept(application->order, attempt, first->next == QUEUE_END,
	                      run_seconds_of(application, attempt->job), nodes);
}

/* Whether Slurm accepts the job among `nodes`, by any planned route, with no job ahead delayed. If
 * so, the job is set to that route until withdraw().
 */
static bool propose(struct proposal *proposal, const struct application *application,
                    const struct candidate *candidate, size_t waiting, bitstr_t *nodes)
{
	const struct queue_entry *entries = planned_entries(application, candidate);
	bool accepted = false;

	*proposal = (struct proposal){ 0 };
	for (size_t i = 0; !accepted && i < candidate->planned_count; i++) {
		if (!attempt_begin(&proposal->attempt, application->order, &entries[i].route))
			continue;

		bitstr_t *open = bit_copy(nodes);

		drop_awaited(application, candidate, &proposal->attempt, open);
		accepted = select_exactly(&proposal->selection, &proposal->attempt, open);
		FREE_NULL_BITMAP(open);
		if (!accepted)
			attempt_end(&proposal->attempt);
	}
	proposal->departure =
		(struct departure){ application, candidate, waiting, proposal->attempt.job };
	return accepted;
}

static void withdraw(struct proposal *proposal)
{
	attempt_end(&proposal->attempt);
	selection_clear(&proposal->selection);
}

static void count_start(struct application *application, job_record_t *job, size_t waiting)
{
	const struct snapshot *snapshot = application->snapshot;

	allocations_count_start(snapshot->allocations, snapshot->inventory, job);
	held_jobs_note_start(
		application, job,
		waiting == NO_VERDICT ? 0 : verdict_of(application, waiting)->saved_joules);
}

static bool start_proposal(struct application *application, const struct proposal *proposal,
                           size_t waiting)
{
	if (!queue_order_admit(application->order, &proposal->attempt) ||
	    queue_order_start(application->order, &proposal->attempt, proposal->selection.nodes) !=
	            START_OK)
		return false;
	count_start(application, proposal->attempt.job, waiting);
	return true;
}

static uint32_t cpus_on(const struct share *shares, size_t share_count, uint32_t node)
{
	for (size_t i = 0; i < share_count; i++) {
		if (shares[i].node == node)
			return shares[i].cpus;
	}
	return 0;
}

/* The decision has left the held jobs their rooms, as far as a job takes just the shares that it
 * counted on. Returns the rooms' nodes where it may take more, for the caller to free.
 */
static bitstr_t *rooms_in_doubt(const struct application *application,
                                const struct proposal *proposal, const struct share *shares,
                                size_t share_count)
{
	const struct inventory *inventory = inventory_of(application);
	const struct selection *selection = &proposal->selection;
	job_record_t *job = proposal->attempt.job;
	bitstr_t *in_doubt = bit_alloc(node_record_count);

	for (uint32_t i = 0; i < selection->node_count; i++) {
		const struct selected_node *taken = &selection->each[i];
		const uint32_t node = inventory->node_at[taken->index];
		const uint32_t class_index = inventory->cluster.nodes[node].class_index;

		if (bit_test(application->held.rooms, taken->index) &&
		    (taken->cpus > cpus_on(shares, share_count, node) ||
		     !handling_is_countable(job) || node_filter_has_reserved_cores(taken->index) ||
		     node_filter_would_shut_others_out(job, taken->index) ||
		     (taken->gpu_parts &&
		      inventory->classes[class_index].gpu_type == GPU_TYPE_MIXED)))
			bit_set(in_doubt, taken->index);
	}
	return in_doubt;
}

static bool yields_to_held_jobs(struct application *application, const struct proposal *proposal,
                                const struct verdict *verdict)
{
	bitstr_t *in_doubt =
		rooms_in_doubt(application, proposal, verdict->shares, verdict->share_count);
	const bool yields = held_jobs_go_first(application, in_doubt, proposal->attempt.job,
	                                       proposal->selection.cpus);

	FREE_NULL_BITMAP(in_doubt);
	return yields;
}

static bool start_as_decided(struct application *application, const struct attempt *attempt,
                             const struct candidate *candidate, size_t waiting)
{
	const struct verdict *verdict = verdict_of(application, waiting);
	bitstr_t *nodes = planned_nodes(application, verdict);
	struct selection stock = { 0 };
	struct proposal ours;
	bool started = false;

	if (ask_stock(&stock, application, attempt, nodes) &&
	    propose(&ours, application, candidate, waiting, nodes)) {
		started = departure_is_allowed(&ours.departure, &ours.selection, &stock) &&
		          !yields_to_held_jobs(application, &ours, verdict) &&
		          start_proposal(application, &ours, waiting);
		withdraw(&ours);
	}
	selection_clear(&stock);
	FREE_NULL_BITMAP(nodes);
	return started;
}

/* Whether Slurm's own choice for the job meets a held job's nodes, which ends that hold. Where the
 * choice cannot be foretold, it may be any node that the job could use. Where it can, the job is
 * kept to that answer.
 */
static bool clashes_with_held_jobs(struct application *application, struct attempt *attempt,
                                   const struct candidate *candidate)
{
	job_record_t *job = attempt->job;
	const bool is_opaque = candidate->handling == HANDLING_OPAQUE;
	struct selection stock = { 0 };
	bool clashes = false;

	if (bit_ffs(application->held.claimed) < 0 || !admission_looks_likely(job, 0))
		return false;

	bitstr_t *open = bit_copy(attempt->permitted);

	bit_and_not(open, application->order->closed);
	if (!is_opaque && select_among(&stock, attempt, open)) {
		clashes = held_jobs_go_first(application, stock.nodes, job, stock.cpus);
		attempt->spared = application->held.claimed;
	} else if (is_opaque || handling_may_oversubscribe(job) || handling_may_preempt(job)) {
		clashes = held_jobs_go_first(application, open, job, 0);
	}
	selection_clear(&stock);
	FREE_NULL_BITMAP(open);
	return clashes;
}

bool place_is_outdated(struct application *application)
{
	const struct snapshot *snapshot = application->snapshot;

	if (application->patient &&
	    !allocations_are_current(snapshot->allocations, (uint32_t)application->order->starts))
		application->stale = true;
	return application->stale;
}

static bool start_as_stock(struct application *application, struct attempt *attempt,
                           const struct candidate *candidate, size_t waiting)
{
	struct queue_order *order = application->order;

	if (application->stale || (waiting != NO_VERDICT && place_is_outdated(application)))
		return false;
	if (!queue_order_would_try(order, attempt) ||
	    clashes_with_held_jobs(application, attempt, candidate)) {
		queue_order_keep_place(order, attempt);
		return false;
	}
	if (!queue_order_start_as_stock(order, attempt))
		return false;
	count_start(application, attempt->job, NO_VERDICT);
	return true;
}

static bool place(struct application *application, struct attempt *attempt,
                  const struct candidate *candidate, size_t waiting)
{
	struct queue_order *order = application->order;
	const bool is_due =
		waiting != NO_VERDICT && verdict_of(application, waiting)->kind == VERDICT_START;

	if (queue_order_passes_over(order, attempt))
		return false;
	if (!is_due && !queue_order_would_try(order, attempt)) {
		queue_order_keep_place(order, attempt);
		return false;
	}
	if (!queue_order_may_start(order))
		return false;
	if (queue_order_admit(order, attempt)) {
		if (is_due && start_as_decided(application, attempt, candidate, waiting))
			return true;
		/* A proposal may have left the job set to another of its partitions. */
		if ((!is_due || route_take(attempt->route, attempt->job)) &&
		    start_as_stock(application, attempt, candidate, waiting))
			return true;
	}
	/* If this pass has used up a limit, the room planned for the job is better given to others.
	 */
	if (is_due && admission_was_refused(attempt->job)) {
		application->room_unused = true;
		application->stale |= order->starts > 0;
	}
	return false;
}

bool place_job(struct application *application, const struct queue_entry *entry, size_t waiting)
{
	const struct candidate *candidate =
		&application->snapshot->queue->candidates[entry->candidate];
	struct attempt attempt;

	if (!attempt_begin(&attempt, application->order, &entry->route))
		return false;
	if (!held_jobs_may_hide(application, candidate))
		attempt.contests = candidate->fit && entry->planned ? candidate->fit->nodes
		                                                    : attempt.permitted;

	const bool started = place(application, &attempt, candidate, waiting);

	/* Backfill may start it, and no mask can keep it from using up a limit. */
	if (!started && !application->stale && attempt.contests && !candidate->promised_count &&
	    bit_ffs(attempt.permitted) >= 0)
		held_jobs_go_first(application, NULL, attempt.job, 0);
	attempt_end(&attempt);
	return started;
}

static bool delays_any(struct blocked_jobs *ahead, const struct application *application,
                       const struct proposal *proposal)
{
	const job_record_t *job = proposal->attempt.job;
	bitstr_t *nodes = bit_copy(proposal->selection.nodes);

	blocked_jobs_drop_awaited(ahead, job, run_seconds_of(application, job), nodes);

	const bool delays = !bit_equal(nodes, proposal->selection.nodes);

	FREE_NULL_BITMAP(nodes);
	return delays;
}

/* For a held job, Slurm's answer is the room that it passed up. If that is lent, only the decision
 * can price it.
 */
bool place_held_job(struct application *application, const struct candidate *candidate,
                    size_t waiting, struct blocked_jobs *ahead)
{
	const struct verdict *verdict = verdict_of(application, waiting);

	if (!verdict->room_count) /* it was lost, to a failed node or a restart */
		return place_job(application, planned_entries(application, candidate), waiting);

	bitstr_t *nodes = planned_nodes(application, verdict);
	bitstr_t *room =
		inventory_nodes_of(inventory_of(application), verdict->room, verdict->room_count);
	struct proposal proposal;
	bool started = false;

	if (propose(&proposal, application, candidate, waiting, nodes)) {
		bitstr_t *in_doubt = rooms_in_doubt(application, &proposal, verdict->shares,
		                                    verdict->share_count);
		struct selection stock = { 0 };

		started = bit_super_set(in_doubt, room) &&
		          !delays_any(ahead, application, &proposal) &&
		          (select_among(&stock, &proposal.attempt, room)
		                   ? departure_is_allowed(&proposal.departure, &proposal.selection,
		                                          &stock)
		                   : departure_is_safe(&proposal.departure,
		                                       proposal.selection.nodes, room)) &&
		          start_proposal(application, &proposal, waiting);
		FREE_NULL_BITMAP(in_doubt);
		selection_clear(&stock);
		withdraw(&proposal);
	}
	if (!started && !place_is_outdated(application) &&
	    propose(&proposal, application, candidate, waiting, room)) {
		started = start_proposal(application, &proposal, NO_VERDICT);
		withdraw(&proposal);
	}
	FREE_NULL_BITMAP(nodes);
	FREE_NULL_BITMAP(room);
	return started;
}

/* By the first planned route on which the job has room. */
static bool ask_stock_by_any_route(struct selection *stock, const struct application *application,
                                   const struct candidate *candidate, bitstr_t *ours)
{
	const struct queue_entry *entries = planned_entries(application, candidate);
	struct attempt attempt;
	bool found = false;

	for (size_t i = 0; !found && i < candidate->planned_count; i++) {
		if (attempt_begin(&attempt, application->order, &entries[i].route)) {
			found = ask_stock(stock, application, &attempt, ours);
			attempt_end(&attempt);
		}
	}
	return found;
}

bool place_may_hold(struct application *application, const struct candidate *candidate,
                    size_t waiting)
{
	const struct inventory *inventory = inventory_of(application);
	const struct verdict *verdict = verdict_of(application, waiting);
	bitstr_t *room = inventory_nodes_of(inventory, verdict->room, verdict->room_count);
	bitstr_t *awaited = inventory_nodes_of(inventory, verdict->shares, verdict->share_count);
	struct selection stock = { 0 };
	struct proposal ours;
	bool may_hold = false;

	if (verdict->awaited)
		inventory_mark_set(inventory, verdict->awaited, awaited);
	if (ask_stock_by_any_route(&stock, application, candidate, room) &&
	    propose(&ours, application, candidate, waiting, room)) {
		bitstr_t *in_doubt =
			rooms_in_doubt(application, &ours, verdict->room, verdict->room_count);

		may_hold = bit_ffs(in_doubt) < 0 &&
		           departure_is_allowed(&ours.departure, &ours.selection, &stock) &&
		           departure_is_safe(&ours.departure, awaited, room) &&
		           !held_jobs_go_first(application, NULL, ours.attempt.job,
		                               ours.selection.cpus);
		FREE_NULL_BITMAP(in_doubt);
		withdraw(&ours);
	}
	selection_clear(&stock);
	FREE_NULL_BITMAP(room);
	FREE_NULL_BITMAP(awaited);
	return may_hold;
}
