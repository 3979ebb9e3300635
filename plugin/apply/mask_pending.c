/* mask_pending.c - masks the jobs that still wait, and tells squeue why they do */

#include "plugin/apply/mask_pending.h"

#include "plugin/slurm/reason.h"

enum {
	KNOWN_MASKS = 16
};

struct masking {
	const struct dispatch *dispatch;
	double max_delay_seconds;
	double now_seconds;
	/* Many verdicts share a few masks, so each is translated once. */
	struct known_mask {
		const struct nodeset *set;
		bitstr_t *nodes;
		char *names; /* NULL until they are needed */
	} known[KNOWN_MASKS];
	size_t known_count;
};

static void forget(struct known_mask *known)
{
	FREE_NULL_BITMAP(known->nodes);
	xfree(known->names);
}

static struct known_mask *translate(struct masking *masking, const struct nodeset *mask)
{
	for (size_t i = 0; i < KNOWN_MASKS; i++) {
		if (masking->known[i].set == mask)
			return &masking->known[i];
	}

	struct known_mask *known = &masking->known[masking->known_count++ % KNOWN_MASKS];

	forget(known);
	*known = (struct known_mask){ .set = mask, .nodes = bit_alloc(node_record_count) };
	inventory_mark_set(masking->dispatch->preference.inventory, mask, known->nodes);
	return known;
}

/* The bound on waiting is kept here too, so that it does not rest on the decision alone. */
static bool goes_free(const struct masking *masking, size_t index)
{
	const struct dispatch *dispatch = masking->dispatch;
	const struct waiting_job *waiting = &dispatch->queue->waiting[index];
	const struct verdict *verdict = &dispatch->verdicts[index];

	if (dispatch->actions[index] == ACTION_RELEASED || waiting->urgent ||
	    verdict->kind == VERDICT_UNFIT)
		return true;
	if (verdict->kind == VERDICT_COLLECT)
		return false;
	return masking->now_seconds >= waiting->eligible_seconds + masking->max_delay_seconds ||
	       (verdict->kind != VERDICT_START && !verdict->pinned && !verdict->mask);
}

/* The nodes that the candidate's waiting jobs are kept off; NULL for none. An array has one
 * mask for all its tasks.
 */
static bitstr_t *closed_nodes(struct masking *masking, const struct candidate *candidate,
                              size_t first)
{
	const struct dispatch *dispatch = masking->dispatch;
	const struct nodeset *last_mask = NULL;

	if (goes_free(masking, first))
		return NULL;

	bitstr_t *nodes = bit_alloc(node_record_count);

	for (size_t i = first; i < candidate->first_waiting + candidate->waiting_count; i++) {
		const struct verdict *verdict = &dispatch->verdicts[i];

		if (dispatch->actions[i] != ACTION_NONE || verdict->kind == VERDICT_COLLECT)
			continue;
		inventory_mark_shares(dispatch->preference.inventory, verdict->shares,
		                      verdict->share_count, nodes);
		if (!verdict->pinned && verdict->mask && verdict->mask != last_mask)
			bit_or(nodes, translate(masking, verdict->mask)->nodes);
		last_mask = verdict->pinned ? NULL : verdict->mask;
	}
	bit_not(nodes);
	/* With no room in its allowed nodes, a job may have what it would otherwise use last. */
	if (dispatch->verdicts[first].kind == VERDICT_BLOCKED)
		bit_and(nodes, candidate->allowed->nodes);
	return nodes;
}

/* The job's very nodes where the decision knows them, or else those that it waits for. */
static char *name_destination(struct masking *masking, const struct verdict *verdict)
{
	const struct inventory *inventory = masking->dispatch->preference.inventory;

	if (verdict->share_count || !verdict->mask)
		return inventory_name_shares(inventory, verdict->shares, verdict->share_count);

	struct known_mask *known = translate(masking, verdict->mask);

	if (!known->names)
		known->names = inventory_name_set(inventory, verdict->mask);
	return xstrdup(known->names);
}

static void explain(struct masking *masking, job_record_t *job, size_t index)
{
	const struct dispatch *dispatch = masking->dispatch;
	const struct verdict *verdict = &dispatch->verdicts[index];
	const double eligible_seconds = dispatch->queue->waiting[index].eligible_seconds;

	if (verdict->kind == VERDICT_COLLECT) {
		reason_set_collecting(job);
	} else if (verdict->kind == VERDICT_HOLD) {
		reason_set_held(job, eligible_seconds + masking->max_delay_seconds);
		reason_set_forecast(job, verdict->start_seconds,
		                    name_destination(masking, verdict));
	} else {
		reason_withdraw(job);
	}
}

static void set_free(const struct dispatch *dispatch, job_record_t *job)
{
	mask_set(dispatch->order->masks, job, NULL);
	reason_withdraw(job);
}

static void mask_job(struct masking *masking, const struct candidate *candidate)
{
	const struct dispatch *dispatch = masking->dispatch;
	const size_t end = candidate->first_waiting + candidate->waiting_count;
	job_record_t *job = find_job_record(candidate->job_id);
	size_t first = candidate->first_waiting;

	while (first < end && dispatch->actions[first] == ACTION_STARTED)
		first++;
	if (!job)
		return;
	if (first == end || !IS_JOB_PENDING(job) || !job->priority) {
		set_free(dispatch, job);
		return;
	}

	bitstr_t *closed = closed_nodes(masking, candidate, first);

	mask_set(dispatch->order->masks, job, closed);
	FREE_NULL_BITMAP(closed);
	explain(masking, job, first);
}

static bool free_the_rest(const struct dispatch *dispatch, const struct allocations *allocations)
{
	for (size_t i = 0; i < allocations->marked_count; i++) {
		if (queue_has_job(dispatch->queue, allocations->marked_ids[i]))
			continue;
		if (!locks_breathe(dispatch->locks))
			return false;

		job_record_t *job = find_job_record(allocations->marked_ids[i]);

		if (job)
			set_free(dispatch, job);
	}
	return true;
}

bool mask_pending_jobs(const struct dispatch *dispatch, const struct allocations *allocations,
                       const struct policy *policy)
{
	struct masking masking = {
		.dispatch = dispatch,
		.max_delay_seconds = policy->max_delay_seconds,
		.now_seconds = allocations->seconds,
	};

	for (size_t i = 0; i < dispatch->queue->candidate_count && locks_breathe(dispatch->locks);
	     i++)
		mask_job(&masking, &dispatch->queue->candidates[i]);
	for (size_t i = 0; i < KNOWN_MASKS; i++)
		forget(&masking.known[i]);
	return dispatch->locks->held && free_the_rest(dispatch, allocations);
}
