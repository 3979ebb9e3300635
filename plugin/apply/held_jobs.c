/* held_jobs.c - what held jobs count on, and ending their holds before they could lose it */

#include "plugin/apply/held_jobs.h"

#include <math.h>

#include "plugin/slurm/clock.h"
#include "plugin/slurm/node_filter.h"

void held_jobs_open(struct held_jobs *held)
{
	*held = (struct held_jobs){ .rooms = bit_alloc(node_record_count),
		                    .claimed = bit_alloc(node_record_count) };
}

void held_jobs_close(struct held_jobs *held)
{
	FREE_NULL_BITMAP(held->rooms);
	FREE_NULL_BITMAP(held->claimed);
	held_usage_clear(&held->usage);
}

bool held_jobs_is_due_to_wait(const struct application *application, size_t waiting)
{
	const struct snapshot *snapshot = application->snapshot;

	switch (verdict_of(application, waiting)->kind) {
	case VERDICT_START:
	case VERDICT_BLOCKED:
	case VERDICT_UNFIT:
		return false;
	case VERDICT_ROOM_LENT:
		return true;
	default:
		return snapshot->allocations->seconds <
		       decision_deadline_seconds(snapshot->decision, snapshot->queue->waiting,
		                                 waiting);
	}
}

static void mark_claim(const struct application *application, const struct candidate *candidate,
                       size_t waiting, bitstr_t *nodes)
{
	const struct verdict *verdict = verdict_of(application, waiting);

	if (verdict->room_count)
		inventory_mark_shares(application->snapshot->inventory, verdict->room,
		                      verdict->room_count, nodes);
	else
		bit_or(nodes, candidate->fit->allowed->nodes);
}

/* Without memory a limit goes unguarded, which can cost the held job time but nothing more. */
void held_jobs_keep(struct application *application, const struct candidate *candidate,
                    size_t waiting, const job_record_t *job)
{
	const struct verdict *verdict = verdict_of(application, waiting);
	struct held_jobs *held = &application->held;

	application->actions[waiting] = ACTION_KEPT;
	mark_claim(application, candidate, waiting, held->claimed);
	if (verdict->room_count) {
		mark_claim(application, candidate, waiting, held->rooms);
		fence_add_rooms(application->locks->fence, held->rooms);
	}
	if (verdict->room_count || verdict->kind == VERDICT_COLLECT)
		(void)held_usage_add(&held->usage, job, candidate->fit->most_cpus, 1);
}

void held_jobs_end_hold(struct application *application, const job_record_t *job)
{
	struct hold_note *note = hold_history_add(&application->history->holds, job);

	if (note && !note->freed)
		application->stale = note->freed = true;
}

static bool claims_any(const struct application *application, const struct candidate *candidate,
                       bitstr_t *nodes, bool limit_is_at_risk, struct held_usage *usage)
{
	bitstr_t *claimed = NULL;

	for (size_t i = candidate->first_waiting; i < end_of(candidate); i++) {
		if (application->actions[i] != ACTION_KEPT)
			continue;
		claimed = claimed ? claimed : bit_alloc(node_record_count);
		mark_claim(application, candidate, i, claimed);
	}

	const job_record_t *job = claimed ? admission_find_pending(candidate->job_id) : NULL;
	const bool claims = job && ((nodes && bit_overlap_any(claimed, nodes)) ||
	                            (limit_is_at_risk && held_usage_affects(usage, job)));

	FREE_NULL_BITMAP(claimed);
	return claims;
}

bool held_jobs_go_first(struct application *application, bitstr_t *nodes, const job_record_t *job,
                        uint32_t cpus)
{
	const struct queue *queue = application->snapshot->queue;
	struct held_jobs *held = &application->held;
	const bool limit_is_at_risk = job && held_usage_is_at_risk(&held->usage, job, cpus, 1);
	bool any = false;

	if (!limit_is_at_risk && !(nodes && bit_overlap_any(nodes, held->claimed)))
		return false;
	for (size_t i = 0; i < queue->candidate_count; i++) {
		const struct candidate *candidate = &queue->candidates[i];

		if (!claims_any(application, candidate, nodes, limit_is_at_risk, &held->usage))
			continue;
		held_jobs_end_hold(application, find_job_record(candidate->job_id));
		any = true;
	}
	return any;
}

bool held_jobs_may_hide(const struct application *application, const struct candidate *candidate)
{
	const struct queue *queue = application->snapshot->queue;
	const size_t waiting = first_pending(application, candidate);

	return waiting < end_of(candidate) &&
	       verdict_of(application, waiting)->kind == VERDICT_BLOCKED &&
	       queue->waiting[waiting].max_delay_seconds > 0 &&
	       queue->entries[candidate->first_entry + candidate->planned_count - 1].next ==
	               QUEUE_END &&
	       candidate->first_entry == candidate->first_planned_entry;
}

/* The main loop may see no room for such a job, or not even queue it. */
static int contest_if_shortened(void *item, void *contested)
{
	const job_record_t *job = item;

	if (!handling_may_be_shortened(job))
		return 0;

	bitstr_t *nodes = node_filter_of_partitions(job->partition);

	bit_or(contested, nodes);
	FREE_NULL_BITMAP(nodes);
	return 0;
}

/* A hidden job has no place in backfill's plans, so the jobs behind it on its nodes are hidden too.
 */
void held_jobs_guard_from_backfill(struct application *application)
{
	const struct queue *queue = application->snapshot->queue;

	if (bit_ffs(application->held.claimed) < 0)
		return;

	bitstr_t *guarded = bit_copy(application->held.claimed);
	bitstr_t *hiding = bit_alloc(node_record_count);

	list_for_each(job_list, contest_if_shortened, application->order->contested);
	for (size_t i = 0; i < queue->candidate_count; i++) {
		struct candidate *candidate = &queue->candidates[i];

		candidate->hidden = held_jobs_may_hide(application, candidate) &&
		                    bit_overlap_any(candidate->fit->nodes, guarded);
		if (!candidate->hidden)
			continue;
		bit_or(guarded, candidate->fit->nodes);
		bit_or(hiding, candidate->fit->nodes);
	}
	held_jobs_go_first(application,
	                   bit_overlap_any(hiding, application->order->contested)
	                           ? guarded
	                           : application->order->contested,
	                   NULL, 0);
	FREE_NULL_BITMAP(hiding);
	FREE_NULL_BITMAP(guarded);
}

void held_jobs_note_start(struct application *application, job_record_t *job, double saved_joules)
{
	static const char *const awaited_names[] = {
		[OBJECTIVE_ENERGY] = "nodes",
		[OBJECTIVE_COST] = "price",
		[OBJECTIVE_CO2] = "co2",
	};
	struct hold_totals *totals = &application->snapshot->allocations->holds;
	const struct hold_note *note = hold_history_find(&application->history->holds, job);
	const double seconds = note ? round(hold_note_seconds(note, wall_seconds())) : 0;

	if (!note || seconds < 1)
		return;
	totals->saved_joules += fmax(saved_joules, 0);
	totals->lost_joules += fmax(-saved_joules, 0);
	xstrfmtcat(job->system_comment, "%senergy:held=%.0f,for=%s,saved=%.0f",
	           job->system_comment && job->system_comment[0] ? "; " : "", seconds,
	           awaited_names[note->awaited], round(saved_joules) + 0);
	stored_comment_send(&application->history->comments, job);
	info(LOG_PREFIX "%pJ was held for %.0f s, and starts on %s; modelled saving %.3f kWh",
	     (void *)job, seconds, job->nodes, saved_joules / 3.6e6);
}
