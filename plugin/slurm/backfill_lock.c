/* backfill_lock.c - keeps backfill from beginning a cycle while a job may lack its mask */

#include "plugin/slurm/compat.h"

#include "plugin/slurm/backfill_lock.h"

#include <pthread.h>

#include "plugin/slurm/clock.h"

static const double QUIET_SECONDS = 0.1;
static const double CLOSED_SECONDS_IF_QUIET = 0.25;
static const double CLOSED_SECONDS_IF_BUSY = 1.5;
static const double CLOSED_SECONDS_IF_PUT_OFF = 3;
static const double SHORTEST_OPEN_SECONDS = 0.02; /* for those who wait to get through */

static bool backfill_may_begin(long interval_seconds)
{
	const time_t last_cycle = PEEK(slurmctld_diag_stats.bf_when_last_cycle);

	return interval_seconds >= 0 && !PEEK(slurmctld_diag_stats.bf_active) &&
	       time(NULL) - last_cycle >= interval_seconds - 1;
}

void backfill_lock_take(struct backfill_lock *lock, long backfill_interval_seconds)
{
	const double now = steady_seconds();

	if (!lock->closed && now - lock->moved_seconds >= SHORTEST_OPEN_SECONDS &&
	    backfill_may_begin(backfill_interval_seconds) &&
	    pthread_mutex_trylock(&check_bf_running_lock) == 0) {
		lock->closed = true;
		lock->moved_seconds = now;
	}
}

void backfill_lock_note_change(struct backfill_lock *lock)
{
	lock->changed_seconds = steady_seconds();
}

void backfill_lock_relax(struct backfill_lock *lock, bool jobs_put_off)
{
	const double now = steady_seconds();
	const bool quiet = now - lock->changed_seconds >= QUIET_SECONDS;
	const double closed_seconds = jobs_put_off ? CLOSED_SECONDS_IF_PUT_OFF
	                              : quiet      ? CLOSED_SECONDS_IF_QUIET
	                                           : CLOSED_SECONDS_IF_BUSY;

	if (now - lock->moved_seconds >= closed_seconds)
		backfill_lock_release(lock);
}

void backfill_lock_release(struct backfill_lock *lock)
{
	if (!lock->closed)
		return;
	pthread_mutex_unlock(&check_bf_running_lock);
	lock->closed = false;
	lock->moved_seconds = steady_seconds();
}
