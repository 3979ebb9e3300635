/* application.h - a decision while it is applied to Slurm */

#ifndef PLUGIN_APPLY_APPLICATION_H
#define PLUGIN_APPLY_APPLICATION_H

#include "plugin/apply/queue_order.h"
#include "plugin/slurm/accounting_limits.h"
#include "plugin/slurm/locks.h"
#include "plugin/snapshot/snapshot.h"

/* What became of a waiting job. */
enum action {
	ACTION_NONE,
	ACTION_STARTED,
	ACTION_KEPT, /* it waits for energy, and later jobs must leave it its nodes */
};

/* What the jobs that wait for energy count on. */
struct held_jobs {
	bitstr_t *rooms;   /* the nodes that they have passed up */
	bitstr_t *claimed; /* those, and the nodes of the ones that have no room of their own */
	struct held_usage usage;
};

struct application {
	/* Given: */
	struct locks *locks;
	struct queue_order *order;
	const struct snapshot *snapshot;
	struct decider *decider;
	struct history *history;
	const struct policy *policy;
	enum action *actions; /* one for each waiting job, all ACTION_NONE */
	bool patient;         /* if Slurm disagrees, a new decision may be worth waiting for */
	/* Found: */
	struct held_jobs held;
	bool stale;            /* the decision should be made again, and nothing more is started */
	bool room_unused;      /* it was planned for a job that turns out not to be allowed it */
	bool left_to_backfill; /* some job waits, and is not masked off every node */
	bool holds_jobs;
};

static inline const struct verdict *verdict_of(const struct application *application,
                                               size_t waiting)
{
	return &application->snapshot->decision->verdicts[waiting];
}

/* A candidate's waiting jobs lie from its first_waiting up to this. */
static inline size_t end_of(const struct candidate *candidate)
{
	return candidate->first_waiting + candidate->waiting_count;
}

/* Whether one of them had room kept for it in an earlier pass. */
static inline bool was_held(const struct candidate *candidate, size_t waiting)
{
	return waiting - candidate->first_waiting < candidate->promised_count;
}

/* The first of them that has not started, or their end. */
static inline size_t first_pending(const struct application *application,
                                   const struct candidate *candidate)
{
	size_t waiting = candidate->first_waiting;

	while (waiting < end_of(candidate) && application->actions[waiting] == ACTION_STARTED)
		waiting++;
	return waiting;
}

#endif
