/* mask_pending.c - fences in the jobs that still wait, and tells squeue why they do */

#include "plugin/apply/mask_pending.h"

#include "plugin/slurm/reason.h"

enum {
	KNOWN_FENCES = 16
};

struct encloser {
	const struct dispatch *dispatch;
	double max_delay_seconds;
	double now_seconds;
	/* Many verdicts share a few fences, so each is translated once. */
	struct known_fence {
		const struct nodeset *set;
		bitstr_t *nodes;
		char *names; /* NULL until they are needed */
	} known[KNOWN_FENCES];
	size_t known_count;
};

static void forget(struct known_fence *known)
{
	FREE_NULL_BITMAP(known->nodes);
	xfree(known->names);
}

static struct known_fence *translate(struct encloser *encloser, const struct nodeset *fence)
{
	for (size_t i = 0; i < KNOWN_FENCES; i++) {
		if (encloser->known[i].set == fence)
			return &encloser->known[i];
	}

	struct known_fence *known = &encloser->known[encloser->known_count++ % KNOWN_FENCES];

	forget(known);
	*known = (struct known_fence){ .set = fence, .nodes = bit_alloc(node_record_count) };
	inventory_mark_set(encloser->dispatch->preference.inventory, fence, known->nodes);
	return known;
}

/* The bound on waiting is kept here too, so that it does not rest on the decision alone. */
static bool goes_free(const struct encloser *encloser, size_t index)
{
	const struct dispatch *dispatch = encloser->dispatch;
	const struct waiting_job *waiting = &dispatch->queue->waiting[index];
	const struct verdict *verdict = &dispatch->verdicts[index];

	if (dispatch->fates[index] == FATE_RELEASED || waiting->urgent ||
	    verdict->kind == VERDICT_UNFIT)
		return true;
	if (verdict->kind == VERDICT_COLLECT)
		return false;
	return encloser->now_seconds >= waiting->eligible_seconds + encloser->max_delay_seconds ||
	       (verdict->kind != VERDICT_START && !verdict->pinned && !verdict->fence);
}

/* The nodes that the candidate's waiting jobs are kept off; NULL for none. An array has one
 * fence for all its tasks.
 */
static bitstr_t *closed_nodes(struct encloser *encloser, const struct candidate *candidate,
                              size_t first)
{
	const struct dispatch *dispatch = encloser->dispatch;
	const struct nodeset *last_fence = NULL;

	if (goes_free(encloser, first))
		return NULL;

	bitstr_t *nodes = bit_alloc(node_record_count);

	for (size_t i = first; i < candidate->first_waiting + candidate->waiting_count; i++) {
		const struct verdict *verdict = &dispatch->verdicts[i];

		if (dispatch->fates[i] != FATE_WAITS || verdict->kind == VERDICT_COLLECT)
			continue;
		inventory_mark_shares(dispatch->preference.inventory, verdict->shares,
		                      verdict->share_count, nodes);
		if (!verdict->pinned && verdict->fence && verdict->fence != last_fence)
			bit_or(nodes, translate(encloser, verdict->fence)->nodes);
		last_fence = verdict->pinned ? NULL : verdict->fence;
	}
	bit_not(nodes);
	/* With no room in its reach, a job may have what it would otherwise use last. */
	if (dispatch->verdicts[first].kind == VERDICT_BLOCKED)
		bit_and(nodes, candidate->reach->nodes);
	return nodes;
}

/* The job's very nodes where the decision knows them, or else those that it waits for. */
static char *name_destination(struct encloser *encloser, const struct verdict *verdict)
{
	const struct inventory *inventory = encloser->dispatch->preference.inventory;

	if (verdict->share_count || !verdict->fence)
		return inventory_name_shares(inventory, verdict->shares, verdict->share_count);

	struct known_fence *known = translate(encloser, verdict->fence);

	if (!known->names)
		known->names = inventory_name_set(inventory, verdict->fence);
	return xstrdup(known->names);
}

static void explain(struct encloser *encloser, job_record_t *job, size_t index)
{
	const struct dispatch *dispatch = encloser->dispatch;
	const struct verdict *verdict = &dispatch->verdicts[index];
	const double eligible_seconds = dispatch->queue->waiting[index].eligible_seconds;

	if (verdict->kind == VERDICT_COLLECT) {
		reason_set_collecting(job);
	} else if (verdict->kind == VERDICT_HOLD) {
		reason_set_held(job, eligible_seconds + encloser->max_delay_seconds);
		reason_set_forecast(job, verdict->start_seconds,
		                    name_destination(encloser, verdict));
	} else {
		reason_withdraw(job);
	}
}

static void set_free(const struct dispatch *dispatch, job_record_t *job)
{
	fence_set(dispatch->turns->fences, job, NULL);
	reason_withdraw(job);
}

static void enclose(struct encloser *encloser, const struct candidate *candidate)
{
	const struct dispatch *dispatch = encloser->dispatch;
	const size_t end = candidate->first_waiting + candidate->waiting_count;
	job_record_t *job = find_job_record(candidate->job_id);
	size_t first = candidate->first_waiting;

	while (first < end && dispatch->fates[first] == FATE_STARTED)
		first++;
	if (!job)
		return;
	if (first == end || !IS_JOB_PENDING(job) || !job->priority) {
		set_free(dispatch, job);
		return;
	}

	bitstr_t *closed = closed_nodes(encloser, candidate, first);

	fence_set(dispatch->turns->fences, job, closed);
	FREE_NULL_BITMAP(closed);
	explain(encloser, job, first);
}

static bool free_the_rest(const struct dispatch *dispatch, const struct survey *survey)
{
	for (size_t i = 0; i < survey->marked_count; i++) {
		if (queue_has_job(dispatch->queue, survey->marked_ids[i]))
			continue;
		if (!locks_breathe(dispatch->locks))
			return false;

		job_record_t *job = find_job_record(survey->marked_ids[i]);

		if (job)
			set_free(dispatch, job);
	}
	return true;
}

bool enclose_all(const struct dispatch *dispatch, const struct survey *survey,
                 const struct policy *policy)
{
	struct encloser encloser = {
		.dispatch = dispatch,
		.max_delay_seconds = policy->max_delay_seconds,
		.now_seconds = survey->seconds,
	};

	for (size_t i = 0; i < dispatch->queue->candidate_count && locks_breathe(dispatch->locks);
	     i++)
		enclose(&encloser, &dispatch->queue->candidates[i]);
	for (size_t i = 0; i < KNOWN_FENCES; i++)
		forget(&encloser.known[i]);
	return dispatch->locks->held && free_the_rest(dispatch, survey);
}
