/* backfill_lock.c - keeps backfill from beginning a cycle while a job may lack its mask */

#include "plugin/slurm/backfill_lock.h"

#include <pthread.h>

#include "plugin/slurm/clock.h"
#include "plugin/slurm/locks.h"

static const double QUIET_SECONDS = 0.1;
static const double CLOSED_SECONDS_IF_QUIET = 0.25;
static const double CLOSED_SECONDS_IF_BUSY = 1.5;
static const double CLOSED_SECONDS_IF_PUT_OFF = 3;
static const double OPEN_SECONDS = 0.001; /* for a thread that waits to get through */

bool backfill_may_begin(long interval_seconds)
{
	const time_t last_cycle = PEEK(slurmctld_diag_stats.bf_when_last_cycle);

	return interval_seconds >= 0 && time(NULL) - last_cycle >= interval_seconds - 1;
}

static bool is_closed(const struct backfill_lock *lock)
{
	return lock->fence->backfill_is_shut_out;
}

/* Backfill sets and clears bf_active under the mutex. */
static void try_to_close(struct backfill_lock *lock)
{
	if (pthread_mutex_trylock(&check_bf_running_lock) != 0)
		return;
	if (slurmctld_diag_stats.bf_active) {
		pthread_mutex_unlock(&check_bf_running_lock);
		return;
	}
	lock->fence->backfill_is_shut_out = true;
	lock->closed_seconds = steady_seconds();
}

static void open_lock(struct backfill_lock *lock)
{
	lock->fence->backfill_is_shut_out = false;
	pthread_mutex_unlock(&check_bf_running_lock);
}

void backfill_lock_take(struct backfill_lock *lock)
{
	struct locks locks = { .fence = lock->fence };

	if (is_closed(lock))
		return;
	try_to_close(lock);
	if (is_closed(lock) && lock->fence->raised && locks_take(&locks, LOCKS_WRITE))
		locks_release(&locks);
}

void backfill_lock_note_change(struct backfill_lock *lock)
{
	lock->changed_seconds = steady_seconds();
}

/* While there are rooms it opens under Slurm's locks, so the fence goes up only if someone has come
 * through. It stays closed in a new epoch, as a reconfigure has then wiped the masks.
 */
void backfill_lock_relax(struct backfill_lock *lock, bool jobs_put_off)
{
	const double now = steady_seconds();
	const bool quiet = now - lock->changed_seconds >= QUIET_SECONDS;
	const double closed_seconds = jobs_put_off ? CLOSED_SECONDS_IF_PUT_OFF
	                              : quiet      ? CLOSED_SECONDS_IF_QUIET
	                                           : CLOSED_SECONDS_IF_BUSY;
	struct locks locks = { .fence = lock->fence, .epoch = lock->fence->epoch };

	if (!is_closed(lock) || now - lock->closed_seconds < closed_seconds)
		return;
	if (!lock->fence->rooms) {
		open_lock(lock);
	} else if (locks_resume(&locks)) {
		open_lock(lock);
		nap(OPEN_SECONDS);
		try_to_close(lock);
		locks_release(&locks);
	}
}

/* Slurm's locks are taken for the fence, which goes up or down as they are let go. */
void backfill_lock_release(struct backfill_lock *lock)
{
	struct locks locks = { .fence = lock->fence };

	if (lock->fence->rooms || lock->fence->raised)
		(void)locks_take(&locks, LOCKS_WRITE);
	if (is_closed(lock))
		open_lock(lock);
	locks_release(&locks);
}
