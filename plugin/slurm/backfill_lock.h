/* backfill_lock.h - keeps backfill from beginning a cycle while a job may lack its mask
 *
 * Backfill takes check_bf_running_lock just before each cycle, with no other lock held. The lock
 * is that mutex. To take it on news of a job would be too late, so it is closed whenever a cycle
 * may begin, and opened for a moment when every job is known to have its mask.
 */

#ifndef PLUGIN_SLURM_BACKFILL_LOCK_H
#define PLUGIN_SLURM_BACKFILL_LOCK_H

#include <stdbool.h>

/* Start it zeroed, and use it from one thread. */
struct backfill_lock {
	bool closed;
	double moved_seconds;   /* when it last opened or closed */
	double changed_seconds; /* when the queue last did */
};

/* Closes the lock, if backfill's interval is up and that takes no waiting. */
void backfill_lock_take(struct backfill_lock *lock, long backfill_interval_seconds);

void backfill_lock_note_change(struct backfill_lock *lock);

/* Says that the last pass has seen every job. The lock opens if it has been closed for long enough,
 * which is longer while the queue keeps changing, and longest if that pass has put jobs off.
 */
void backfill_lock_relax(struct backfill_lock *lock, bool jobs_put_off);

void backfill_lock_release(struct backfill_lock *lock);

#endif
