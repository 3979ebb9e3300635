/* pacer.c - when the next pass is due, found without taking a lock */

#include "plugin/slurm/compat.h"

#include "plugin/pacer.h"

#include <math.h>

#include "plugin/slurm/clock.h"

/* After a pass the pacer rests for a multiple of its length, so that a long queue costs a
 * bounded share of the controller. Freed nodes are urgent. So are jobs that others have started, or
 * the meter would see every end at once and every start late. Other news can wait, though no longer
 * than it does for Slurm's own scheduler, which looks at new jobs in every fourth second. In a long
 * queue it always waits as long.
 */
static const double URGENT_REST_FACTOR = 2;
static const double EASY_REST_FACTOR = 50;
static const double LONGEST_REST_SECONDS = 4;

static struct counters counters_read(void)
{
	const diag_stats_t *stats = &slurmctld_diag_stats;

	return (struct counters){
		.submitted = PEEK(stats->jobs_submitted),
		.started = PEEK(stats->jobs_started),
		.ended = PEEK(stats->jobs_completed) + PEEK(stats->jobs_canceled) +
		         PEEK(stats->jobs_failed),
		.backfill_cycles = PEEK(stats->bf_cycle_counter),
	};
}

/* Whether settings, nodes, partitions or reservations have changed, which may let a pending job
 * start. */
static bool cluster_changed(time_t since)
{
	return PEEK(last_node_update) >= since || PEEK(last_part_update) >= since ||
	       PEEK(last_resv_update) >= since || PEEK(slurm_conf.last_update) >= since;
}

/* Backfill moves the stamp of jobs in every cycle, and in a long queue that is not worth a pass.
 * A release or an update in those very seconds is left to backfill, or to the next review.
 */
static bool jobs_changed(const struct pacer *pacer)
{
	const time_t stamp = PEEK(last_job_update);

	if (pacer->follow_up.saturated || stamp < pacer->seen_stamp)
		return false;
	if (!pacer->follow_up.long_queue || pacer->follow_up.holds_jobs)
		return true;
	return stamp > pacer->backfill_stamp;
}

void pacer_watch_backfill(struct pacer *pacer)
{
	if (PEEK(slurmctld_diag_stats.bf_active))
		pacer->backfill_stamp = time(NULL);
}

/* A stamp of the very second in which the last pass began may hide a later change. */
static bool stamps_moved(const struct pacer *pacer)
{
	const time_t since = pacer->seen_stamp;

	if (time(NULL) == since)
		return false;
	if (jobs_changed(pacer))
		return true;
	return (pacer->follow_up.jobs_pending || pacer->follow_up.watch_nodes) &&
	       cluster_changed(since);
}

/* No counter marks the end of an epilog. Look often at first, then ever more seldom. */
static bool epilog_may_be_over(const struct pacer *pacer, double rested_seconds)
{
	const double age_seconds = pacer->began_seconds - pacer->job_ended_seconds;

	return pacer->follow_up.nodes_completing && rested_seconds >= age_seconds / 2;
}

bool pacer_is_due(const struct pacer *pacer)
{
	const double pass_seconds = pacer->ended_seconds - pacer->began_seconds;
	const double rested_seconds = steady_seconds() - pacer->ended_seconds;
	const struct counters now = counters_read();

	if (rested_seconds < fmin(URGENT_REST_FACTOR * pass_seconds, LONGEST_REST_SECONDS))
		return false;
	if (rested_seconds >= pacer->follow_up.delay_seconds || now.ended != pacer->seen.ended ||
	    now.started != pacer->seen.started + pacer->follow_up.start_count ||
	    epilog_may_be_over(pacer, rested_seconds))
		return true;
	if (rested_seconds < LONGEST_REST_SECONDS &&
	    (pacer->follow_up.long_queue || rested_seconds < EASY_REST_FACTOR * pass_seconds))
		return false;
	if (pacer->follow_up.saturated)
		return stamps_moved(pacer);
	/* Backfill wipes the expected starts that squeue shows. */
	if (pacer->follow_up.holds_jobs && now.backfill_cycles != pacer->seen.backfill_cycles)
		return true;
	return now.submitted != pacer->seen.submitted || now.started != pacer->seen.started ||
	       stamps_moved(pacer);
}

bool pacer_has_new_jobs(const struct pacer *pacer)
{
	return counters_read().submitted != pacer->seen.submitted;
}

bool pacer_queue_may_have_changed(const struct pacer *pacer)
{
	if (pacer->follow_up.saturated)
		return false;
	return pacer_has_new_jobs(pacer) ||
	       (pacer->follow_up.jobs_pending &&
	        (jobs_changed(pacer) || cluster_changed(pacer->seen_stamp)));
}

void pacer_begin(struct pacer *pacer)
{
	const struct counters now = counters_read();

	pacer->began_seconds = steady_seconds();
	if (now.ended != pacer->seen.ended)
		pacer->job_ended_seconds = pacer->began_seconds;
	pacer->seen = now;
	pacer->seen_stamp = time(NULL);
}

void pacer_end(struct pacer *pacer, struct follow_up follow_up)
{
	/* No counter marks a preemption either. */
	if (follow_up.nodes_completing && !pacer->follow_up.nodes_completing)
		pacer->job_ended_seconds = pacer->began_seconds;
	pacer->follow_up = follow_up;
	pacer->ended_seconds = steady_seconds();
}
