/* backfill_lock.c - keeps backfill from beginning a cycle while a job may lack its mask */

#include "plugin/slurm/compat.h"

#include "plugin/slurm/backfill_lock.h"

#include <pthread.h>

#include "plugin/slurm/clock.h"

static const double QUIET_SECONDS = 0.1;
static const double LONGEST_CLOSED_SECONDS = 1.5;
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

	lock->needed_seconds = now;
	if (!lock->closed && now - lock->moved_seconds >= SHORTEST_OPEN_SECONDS &&
	    backfill_may_begin(backfill_interval_seconds) &&
	    pthread_mutex_trylock(&check_bf_running_lock) == 0) {
		lock->closed = true;
		lock->moved_seconds = now;
	}
}

void backfill_lock_relax(struct backfill_lock *lock)
{
	const double now = steady_seconds();

	if (now - lock->needed_seconds >= QUIET_SECONDS ||
	    now - lock->moved_seconds >= LONGEST_CLOSED_SECONDS)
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
