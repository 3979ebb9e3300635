/* backfill_lock.h - keeps backfill from beginning a cycle while a job may lack its mask
 *
 * Backfill takes check_bf_running_lock just before each cycle, with no other lock held. The lock
 * is that mutex, kept from a change in the queue to the next pass, and never for long.
 */

#ifndef PLUGIN_SLURM_BACKFILL_LOCK_H
#define PLUGIN_SLURM_BACKFILL_LOCK_H

#include <stdbool.h>

/* Start it zeroed, and use it from one thread. */
struct backfill_lock {
	bool closed;
	double moved_seconds; /* when it last opened or closed */
	double needed_seconds;
};

/* Closes the lock, if backfill's interval is up and that takes no waiting, or keeps it closed. */
void backfill_lock_take(struct backfill_lock *lock, long backfill_interval_seconds);

/* Says that every job has its mask. The lock opens once the queue is quiet, or it has been
 * closed for too long.
 */
void backfill_lock_relax(struct backfill_lock *lock);

void backfill_lock_release(struct backfill_lock *lock);

#endif
