/* mask_pending.c - masks the jobs that are held, and tells squeue why they are */

#include "plugin/apply/mask_pending.h"

#include <math.h>

#include "plugin/slurm/clock.h"
#include "plugin/slurm/reason.h"

struct masking {
	struct application *application;
	const struct snapshot *snapshot;
	double now_seconds;
	/* To name a large set is slow, and neighbours in the queue often wait for the same. */
	const struct nodeset *last_named;
	char *last_names;
};

/* The nodes on which backfill may start the candidate's jobs; NULL for any. A held job has none, so
 * that its mask can bring about no preemption. One that waits for its place in a batch plan, or for
 * the next pass, has that place and the nodes that the plan leaves out.
 */
static bitstr_t *nodes_left_open(const struct masking *masking, const struct candidate *candidate,
                                 size_t first)
{
	const struct snapshot *snapshot = masking->snapshot;
	const struct verdict *verdicts = snapshot->decision->verdicts;
	const enum action *actions = masking->application->actions;

	/* The bound on waiting is kept here too, so that it does not rest on the verdict alone. */
	if (actions[first] == ACTION_RELEASED ||
	    snapshot->allocations->seconds >=
	            decision_deadline_seconds(snapshot->decision, snapshot->queue->waiting, first))
		return NULL;
	if (candidate->held)
		return bit_alloc(node_record_count);
	if (verdicts[first].kind != VERDICT_START && !waits_in_batch_plan(&verdicts[first]))
		return NULL;

	bitstr_t *nodes = bit_copy(candidate->fit->allowed->nodes);

	bit_not(nodes);
	for (size_t i = first; i < candidate->first_waiting + candidate->waiting_count; i++) {
		if (actions[i] == ACTION_NONE)
			inventory_mark_shares(snapshot->inventory, verdicts[i].shares,
			                      verdicts[i].share_count, nodes);
	}
	return nodes;
}

/* The job's very nodes where the decision knows them, or else those that it waits for. */
static char *name_destination(struct masking *masking, const struct verdict *verdict)
{
	const struct inventory *inventory = masking->snapshot->inventory;

	if (verdict->share_count || !verdict->mask)
		return inventory_name_shares(inventory, verdict->shares, verdict->share_count);
	if (verdict->mask != masking->last_named) {
		xfree(masking->last_names);
		masking->last_names = inventory_name_set(inventory, verdict->mask);
		masking->last_named = verdict->mask;
	}
	return xstrdup(masking->last_names);
}

static void explain_hold(struct masking *masking, job_record_t *job, size_t index)
{
	const struct verdict *verdict = &masking->snapshot->decision->verdicts[index];
	const double deadline_seconds = decision_deadline_seconds(
		masking->snapshot->decision, masking->snapshot->queue->waiting, index);

	if (verdict->kind == VERDICT_COLLECT) {
		reason_set_collecting(job);
		return;
	}
	reason_set_held(job,
	                verdict->awaits_hour ? masking->application->objective : OBJECTIVE_ENERGY);
	reason_set_forecast(job, fmin(verdict->start_seconds, deadline_seconds),
	                    name_destination(masking, verdict));
}

static void note_hold(const struct masking *masking, const job_record_t *job, bool held)
{
	struct hold_note *note = hold_history_find(&masking->application->history->holds, job);

	if (note)
		hold_note_set_held(note, held, masking->now_seconds);
}

static void set_free(const struct masking *masking, job_record_t *job, bitstr_t *nodes)
{
	mask_set(masking->application->order->masks, job, nodes);
	reason_withdraw(job);
}

static void mask_job(struct masking *masking, const struct candidate *candidate)
{
	const size_t end = candidate->first_waiting + candidate->waiting_count;
	job_record_t *job = find_job_record(candidate->job_id);
	size_t first = candidate->first_waiting;

	while (first < end && masking->application->actions[first] == ACTION_STARTED)
		first++;
	if (!job)
		return;

	const bool waits = IS_JOB_PENDING(job) && job->priority;
	bitstr_t *nodes = waits && first < end ? nodes_left_open(masking, candidate, first) : NULL;
	const bool held = nodes && candidate->held;

	if (held) {
		mask_set(masking->application->order->masks, job, nodes);
		explain_hold(masking, job, first);
	} else {
		set_free(masking, job, nodes);
		masking->application->left_to_backfill |= waits;
	}
	note_hold(masking, job,
	          held && waits_for_energy(&masking->snapshot->decision->verdicts[first]));
	FREE_NULL_BITMAP(nodes);
}

static bool free_the_rest(const struct masking *masking)
{
	const struct allocations *allocations = masking->snapshot->allocations;

	for (size_t i = 0; i < allocations->marked_count; i++) {
		if (queue_has_job(masking->snapshot->queue, allocations->marked_ids[i]))
			continue;
		if (!locks_breathe(masking->application->locks))
			return false;

		job_record_t *job = find_job_record(allocations->marked_ids[i]);

		if (!job)
			continue;
		set_free(masking, job, NULL);
		if (job->array_task_id == NO_VAL)
			note_hold(masking, job, false);
	}
	return true;
}

bool mask_pending_jobs(struct application *application)
{
	const struct queue *queue = application->snapshot->queue;
	struct masking masking = { .application = application,
		                   .snapshot = application->snapshot,
		                   .now_seconds = wall_seconds() };

	for (size_t i = 0; i < queue->candidate_count && locks_breathe(application->locks); i++)
		mask_job(&masking, &queue->candidates[i]);
	xfree(masking.last_names);
	return application->locks->held && free_the_rest(&masking);
}
