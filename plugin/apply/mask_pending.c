/* mask_pending.c - masks the jobs that are held, and tells squeue why they are */

#include "plugin/apply/mask_pending.h"

#include <math.h>

#include "plugin/apply/held_jobs.h"
#include "plugin/slurm/clock.h"
#include "plugin/slurm/reason.h"

struct masking {
	struct application *application;
	const struct snapshot *snapshot;
	double now_seconds;
	bitstr_t *no_nodes;
	/* To name a large set is slow, and neighbours in the queue often wait for the same. */
	const struct nodeset *last_named;
	char *last_names;
};

/* The job's very nodes where the decision knows them, or else those that it waits for. */
static char *name_destination(struct masking *masking, const struct verdict *verdict)
{
	const struct inventory *inventory = masking->snapshot->inventory;

	if (verdict->share_count)
		return inventory_name_shares(inventory, verdict->shares, verdict->share_count);
	if (!verdict->awaited)
		return inventory_name_shares(inventory, verdict->room, verdict->room_count);
	if (verdict->awaited != masking->last_named) {
		xfree(masking->last_names);
		masking->last_names = inventory_name_set(inventory, verdict->awaited);
		masking->last_named = verdict->awaited;
	}
	return xstrdup(masking->last_names);
}

static enum objective awaited_by(const struct masking *masking, const struct verdict *verdict)
{
	return verdict->awaits_hour ? masking->application->policy->objective : OBJECTIVE_ENERGY;
}

/* A job in a batch plan would have had no room on stock Slurm either. */
static void explain(struct masking *masking, job_record_t *job, size_t waiting)
{
	const struct verdict *verdict = verdict_of(masking->application, waiting);
	const double deadline_seconds = decision_deadline_seconds(
		masking->snapshot->decision, masking->snapshot->queue->waiting, waiting);

	if (verdict->kind == VERDICT_COLLECT) {
		reason_set_collecting(job);
	} else if (verdict->kind == VERDICT_IN_BATCH_PLAN) {
		reason_set_behind_others(job);
	} else {
		reason_set_held(job, awaited_by(masking, verdict));
		reason_set_forecast(job, fmin(verdict->start_seconds, deadline_seconds),
		                    name_destination(masking, verdict));
	}
}

/* `verdict` is NULL for a job that is not held. */
static void note_hold(const struct masking *masking, const job_record_t *job,
                      const struct verdict *verdict, uint32_t promised_count)
{
	struct hold_note *note = hold_history_find(&masking->application->history->holds, job);

	if (!note)
		return;
	hold_note_set_held(note, verdict != NULL, masking->now_seconds);
	if (verdict && verdict->kind == VERDICT_HOLD)
		note->awaited = awaited_by(masking, verdict);
	if (note->job_id == job->job_id)
		note->promised_count = promised_count;
}

/* A job that has lost its room still goes first when there is some again. */
static uint32_t count_promised(const struct application *application,
                               const struct candidate *candidate)
{
	uint32_t count = 0;

	for (size_t i = candidate->first_waiting; i < end_of(candidate); i++) {
		const enum action action = application->actions[i];

		count += was_held(candidate, i)
		                 ? action != ACTION_STARTED
		                 : action == ACTION_KEPT && verdict_of(application, i)->room_count;
	}
	return count;
}

/* A pass that stopped short has not confirmed every hold, and the next one follows at once. */
static bool is_masked(const struct application *application, const struct candidate *candidate,
                      size_t waiting)
{
	if (waiting == end_of(candidate))
		return false;
	return application->actions[waiting] == ACTION_KEPT ||
	       (application->stale && held_jobs_is_due_to_wait(application, waiting));
}

/* A held job is masked off every node, so that its mask can bring about no preemption. */
static void mask_job(struct masking *masking, struct candidate *candidate)
{
	struct application *application = masking->application;
	const size_t waiting = first_pending(application, candidate);
	job_record_t *job = find_job_record(candidate->job_id);

	if (!job)
		return;

	const bool waits = IS_JOB_PENDING(job) && job->priority;

	if (!waits || !is_masked(application, candidate, waiting)) {
		mask_set(application->order->masks, job,
		         waits && candidate->hidden ? masking->no_nodes : NULL);
		reason_withdraw(job);
		if (waits && candidate->hidden)
			reason_set_forecast(job, verdict_of(application, waiting)->start_seconds,
			                    NULL);
		note_hold(masking, job, NULL, waits ? count_promised(application, candidate) : 0);
		application->left_to_backfill |= waits && !candidate->hidden;
		return;
	}

	const struct verdict *verdict = verdict_of(application, waiting);

	mask_set(application->order->masks, job, masking->no_nodes);
	explain(masking, job, waiting);
	candidate->held = verdict->kind != VERDICT_IN_BATCH_PLAN;
	application->holds_jobs |= candidate->held;
	note_hold(masking, job,
	          candidate->held && verdict->kind != VERDICT_COLLECT ? verdict : NULL,
	          count_promised(application, candidate));
}

/* Those that have a mask, and have left the queue. */
static bool unmask_others(const struct masking *masking)
{
	const struct allocations *allocations = masking->snapshot->allocations;

	for (size_t i = 0; i < allocations->marked_count; i++) {
		if (queue_sees_to(masking->snapshot->queue, allocations->marked_ids[i]))
			continue;
		if (!locks_breathe(masking->application->locks))
			return false;

		job_record_t *job = find_job_record(allocations->marked_ids[i]);

		if (!job)
			continue;
		mask_set(masking->application->order->masks, job, NULL);
		reason_withdraw(job);
		if (job->array_task_id == NO_VAL)
			note_hold(masking, job, NULL, 0);
	}
	return true;
}

bool mask_pending_jobs(struct application *application)
{
	const struct queue *queue = application->snapshot->queue;
	struct masking masking = { .application = application,
		                   .snapshot = application->snapshot,
		                   .now_seconds = wall_seconds(),
		                   .no_nodes = bit_alloc(node_record_count) };

	for (size_t i = 0; i < queue->candidate_count && application->locks->held; i++) {
		struct candidate *candidate = &queue->candidates[i];

		if (candidate->handling == HANDLING_NONE)
			application->left_to_backfill = true;
		else if (locks_breathe(application->locks))
			mask_job(&masking, candidate);
	}

	const bool finished = application->locks->held && unmask_others(&masking);

	xfree(masking.last_names);
	FREE_NULL_BITMAP(masking.no_nodes);
	return finished;
}
