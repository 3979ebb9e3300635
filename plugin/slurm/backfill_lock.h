/* backfill_lock.h - keeps backfill from beginning a cycle while a job may lack its mask
 *
 * Backfill takes check_bf_running_lock just before each cycle, with no other lock held. The lock
 * is that mutex. To take it on news of a job would be too late, so it is closed whenever a cycle
 * may begin, and opened for a moment when every job is known to have its mask. A job may still come
 * in that moment, so whenever the lock is open the fence is up.
 */

#ifndef PLUGIN_SLURM_BACKFILL_LOCK_H
#define PLUGIN_SLURM_BACKFILL_LOCK_H

#include "plugin/slurm/fence.h"

/* Start it zeroed but for the fence, and use it from one thread, with none of Slurm's locks. */
struct backfill_lock {
	struct fence *fence;    /* whose backfill_is_shut_out says that the lock is closed */
	double closed_seconds;  /* when it last closed */
	double changed_seconds; /* when the queue last did */
};

/* Whether backfill's interval is up, or nearly so. */
bool backfill_may_begin(long interval_seconds);

/* Closes the lock, if backfill is between cycles and that takes no waiting. */
void backfill_lock_take(struct backfill_lock *lock);

void backfill_lock_note_change(struct backfill_lock *lock);

/* Says that the last pass has seen every job. The lock opens if it has been closed for long enough,
 * which is longer while the queue keeps changing, and longest if that pass has put jobs off.
 */
void backfill_lock_relax(struct backfill_lock *lock, bool jobs_put_off);

void backfill_lock_release(struct backfill_lock *lock);

#endif
