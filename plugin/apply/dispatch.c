/* dispatch.c - sees to the jobs that were held, and then goes down Slurm's queue */

#include "plugin/apply/dispatch.h"

#include "plugin/apply/held_jobs.h"
#include "plugin/apply/place_job.h"

static bool goes_on(const struct application *application)
{
	return !application->stale && application->locks->held && locks_breathe(application->locks);
}

static void keep(struct application *application, const struct candidate *candidate, size_t waiting)
{
	const job_record_t *job = admission_find_pending(candidate->job_id);

	if (job)
		held_jobs_keep(application, candidate, waiting, job);
}

/* The tasks of an array share one note, which does not say which of those that have a record of
 * their own were held. The decision does.
 */
static bool counts_as_running(const struct application *application,
                              const struct candidate *candidate, size_t waiting)
{
	return was_held(candidate, waiting) ||
	       (candidate->left_held_array && verdict_of(application, waiting)->room_count);
}

static void keep_rooms(struct application *application, const struct candidate *candidate)
{
	for (size_t i = candidate->first_waiting;
	     i < end_of(candidate) && counts_as_running(application, candidate, i); i++) {
		const struct verdict *verdict = verdict_of(application, i);

		if (verdict->room_count &&
		    (verdict->kind == VERDICT_START || held_jobs_is_due_to_wait(application, i)))
			keep(application, candidate, i);
	}
}

/* Jobs that the decision knows nothing of, among the queue's first so many entries. */
struct jobs_ahead {
	struct blocked_jobs unplanned;
	size_t entry_count;
};

static void find_jobs_ahead(struct jobs_ahead *ahead, const struct application *application,
                            const struct candidate *candidate)
{
	const struct queue *queue = application->snapshot->queue;

	for (; ahead->entry_count < candidate->first_planned_entry && goes_on(application);
	     ahead->entry_count++) {
		const struct queue_entry *entry = &queue->entries[ahead->entry_count];
		struct attempt attempt;

		if (entry->planned ||
		    queue->candidates[entry->candidate].handling == HANDLING_NONE ||
		    !attempt_begin(&attempt, application->order, &entry->route))
			continue;
		if (!admission_was_refused(attempt.job))
			blocked_jobs_add(&ahead->unplanned, attempt.route, attempt.job,
			                 attempt.permitted);
		attempt_end(&attempt);
	}
}

/* One that must wait for the next pass keeps its room until then. One that Slurm refuses on its
 * room takes its turn in the queue. Slurm starts an array's first task whichever is due, so the
 * room that is used is withdrawn, and the task that is left claims the other.
 */
static void start_held(struct application *application, const struct candidate *candidate,
                       struct jobs_ahead *ahead)
{
	for (size_t i = candidate->first_waiting;
	     i < end_of(candidate) && counts_as_running(application, candidate, i); i++) {
		if (verdict_of(application, i)->kind != VERDICT_START)
			continue;
		find_jobs_ahead(ahead, application, candidate);
		if (!goes_on(application) || !queue_order_may_start(application->order))
			continue;
		if (place_held_job(application, candidate, i, &ahead->unplanned)) {
			application->actions[i] = ACTION_STARTED;
			decider_withdraw_room(application->decider,
			                      &application->snapshot->queue->waiting[i]);
		} else if (!application->stale) {
			application->actions[i] = ACTION_NONE;
		}
	}
}

static void keep_rest(struct application *application, const struct candidate *candidate)
{
	for (size_t i = candidate->first_waiting; i < end_of(candidate); i++) {
		if (application->actions[i] == ACTION_KEPT)
			keep(application, candidate, i);
	}
}

/* A job that was held counts as running, so it is seen to before any other, whatever its priority.
 * One that starts has a room no longer.
 */
static void see_to_held_jobs(struct application *application)
{
	const struct queue *queue = application->snapshot->queue;
	struct jobs_ahead ahead = { 0 };

	for (size_t i = 0; i < queue->candidate_count; i++)
		keep_rooms(application, &queue->candidates[i]);
	blocked_jobs_open(&ahead.unplanned);
	for (size_t i = 0; i < queue->candidate_count; i++)
		start_held(application, &queue->candidates[i], &ahead);
	blocked_jobs_close(&ahead.unplanned);
	if (!application->order->starts || !application->locks->held)
		return;
	held_jobs_close(&application->held);
	held_jobs_open(&application->held);
	for (size_t i = 0; i < queue->candidate_count; i++)
		keep_rest(application, &queue->candidates[i]);
}

/* Returns whether every job that is due has started. */
static bool start_due(struct application *application, const struct queue_entry *entry,
                      const struct candidate *candidate)
{
	for (size_t i = candidate->first_waiting; i < end_of(candidate); i++) {
		if (application->actions[i] != ACTION_NONE ||
		    verdict_of(application, i)->kind != VERDICT_START)
			continue;
		if (!goes_on(application) || !place_job(application, entry, i))
			return false;
		application->actions[i] = ACTION_STARTED;
	}
	return true;
}

/* A step of a running job is never held, as that job may be what it would wait for. To find out
 * takes a look at the disk, which is spent only on a job that is about to be held.
 */
static void free_if_step(struct application *application, const struct candidate *candidate)
{
	job_record_t *job = admission_find_pending(candidate->job_id);
	struct hold_note *note = job ? hold_history_add(&application->history->holds, job) : NULL;

	if (!note || note->parent_sought)
		return;
	note->parent_sought = true;
	if (handling_was_submitted_by_job(job))
		held_jobs_end_hold(application, job);
}

/* The decision has misjudged the job's room, and must be made again with the job free to start. */
static void refuse_hold(struct application *application, const struct candidate *candidate)
{
	const job_record_t *job = admission_find_pending(candidate->job_id);

	if (job && !place_is_outdated(application))
		held_jobs_end_hold(application, job);
	application->stale = true;
}

/* An array is one record to Slurm, so all its tasks wait if the first one does. */
static void begin_holds(struct application *application, struct candidate *candidate)
{
	const size_t first = first_pending(application, candidate);

	if (first == end_of(candidate) || !held_jobs_is_due_to_wait(application, first))
		return;
	for (size_t i = first; i < end_of(candidate); i++) {
		const enum verdict_kind kind = verdict_of(application, i)->kind;

		if (application->actions[i] != ACTION_NONE)
			continue;
		if (!goes_on(application))
			return;
		if (kind == VERDICT_HOLD && !place_may_hold(application, candidate, i)) {
			refuse_hold(application, candidate);
			return;
		}
		keep(application, candidate, i);
		if (verdict_of(application, i)->room_count || kind == VERDICT_KEPT_OUT)
			free_if_step(application, candidate);
	}
}

/* Starts the job, or as many of an array's tasks as will go. Slurm may find room where the decision
 * sees none: by sharing or preempting, on nodes that energy.conf leaves out, or by another route.
 */
static void start_rest(struct application *application, const struct queue_entry *entry,
                       const struct candidate *candidate)
{
	for (;;) {
		const size_t waiting = first_pending(application, candidate);
		const bool is_known = waiting < end_of(candidate);

		if (!goes_on(application) ||
		    !place_job(application, entry,
		               is_known && entry->planned ? waiting : NO_VERDICT))
			return;
		if (is_known)
			application->actions[waiting] = ACTION_STARTED;
	}
}

static void visit_planned(struct application *application, const struct queue_entry *entry,
                          struct candidate *candidate)
{
	if (entry->planned && !start_due(application, entry, candidate))
		return;
	if (entry->planned)
		begin_holds(application, candidate);

	const size_t waiting = first_pending(application, candidate);

	if (waiting < end_of(candidate) && application->actions[waiting] != ACTION_KEPT)
		start_rest(application, entry, candidate);
}

/* The rest of a partition's queue was passed over in the belief that it is still behind a blocked
 * job. */
static void visit_too_deep(struct application *application, const struct queue_entry *entry)
{
	struct attempt attempt;

	if (!goes_on(application) || !attempt_begin(&attempt, application->order, &entry->route))
		return;
	application->stale = !queue_order_keep_partition(application->order, &attempt);
	attempt_end(&attempt);
}

/* A room that Slurm has not confirmed may never have been free, so the job is not to wait for it.
 */
static void withdraw_unconfirmed(struct application *application, const struct candidate *candidate)
{
	for (size_t i = candidate->first_waiting; i < end_of(candidate); i++) {
		if (application->actions[i] == ACTION_NONE &&
		    verdict_of(application, i)->room_count &&
		    !counts_as_running(application, candidate, i))
			decider_withdraw_room(application->decider,
			                      &application->snapshot->queue->waiting[i]);
	}
}

bool dispatch_run(struct application *application)
{
	const struct queue *queue = application->snapshot->queue;

	see_to_held_jobs(application);
	for (size_t i = 0;
	     i < queue->entry_count && application->locks->held && !application->stale; i++) {
		const struct queue_entry *entry = &queue->entries[i];
		struct candidate *candidate = &queue->candidates[entry->candidate];

		if (candidate->handling == HANDLING_PLANNED && i >= candidate->first_planned_entry)
			visit_planned(application, entry, candidate);
		else if (candidate->handling == HANDLING_TOO_DEEP)
			visit_too_deep(application, entry);
		else if (candidate->handling != HANDLING_NONE)
			start_rest(application, entry, candidate);
	}
	for (size_t i = 0; i < queue->candidate_count; i++)
		withdraw_unconfirmed(application, &queue->candidates[i]);
	if (application->locks->held)
		held_jobs_guard_from_backfill(application);
	return application->locks->held;
}
