/* pacer.h - when the next pass is due, found without taking a lock
 *
 * slurmctld tells a scheduler plugin nothing, so the pacer watches its statistics counters,
 * which move at once, and its time stamps, which move in whole seconds but miss nothing.
 */

#ifndef PLUGIN_PACER_H
#define PLUGIN_PACER_H

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

enum {
	/* Some changes leave no trace that the pacer can see: a limit raised, a reservation begun.
	 */
	PACER_REVIEW_SECONDS = 15,
	/* In a long queue they can wait, as they do for Slurm's own loop. */
	PACER_LONG_REVIEW_SECONDS = 60,
};

struct counters {
	uint32_t submitted;
	uint32_t started;
	uint32_t ended;
	uint32_t backfill_cycles;
};

/* What a pass leaves for the time until the next. */
struct follow_up {
	double delay_seconds; /* pass again after this long at most; INFINITY for no need */
	uint32_t start_count; /* of the jobs that it has started, and so knows of */
	bool jobs_pending;
	bool jobs_put_off; /* to the next pass or their victims' end, with no mask meanwhile */
	bool watch_nodes;  /* a change of nodes matters even if no job is pending */
	bool nodes_completing;
	bool backfill_idle; /* it has no job to start or plan for */
	bool holds_jobs;
	bool long_queue; /* to build it is most of what a pass costs */
	bool saturated;  /* the queue is long, and no job can start until room is freed */
};

/* Start it zeroed, and a pass is due. Times are steady_seconds(). */
struct pacer {
	struct counters seen; /* at the start of the last pass */
	time_t seen_stamp;
	time_t backfill_stamp; /* when backfill was last seen at work */
	struct follow_up follow_up;
	double began_seconds;
	double ended_seconds;
	double job_ended_seconds;
};

/* Call it at every tick. */
void pacer_watch_backfill(struct pacer *pacer);

bool pacer_is_due(const struct pacer *pacer);

/* Since the last pass began. */
bool pacer_has_new_jobs(const struct pacer *pacer);

/* Whether a job that may need a mask has come, or been released or changed, since the last pass
 * began.
 */
bool pacer_queue_may_have_changed(const struct pacer *pacer);

void pacer_begin(struct pacer *pacer);
void pacer_end(struct pacer *pacer, struct follow_up follow_up);

#endif
