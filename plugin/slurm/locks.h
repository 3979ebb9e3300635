/* locks.h - Slurm's locks, held in short spells */

#ifndef PLUGIN_SLURM_LOCKS_H
#define PLUGIN_SLURM_LOCKS_H

#include "plugin/slurm/fence.h"

enum lock_mode {
	LOCKS_READ,  /* to look at jobs and nodes */
	LOCKS_WRITE, /* to change them: the locks of Slurm's main scheduler */
};

/* The locks of one pass. Start it zeroed, but for the fence. */
struct locks {
	struct fence *fence; /* is taken down for each spell; NULL if they do not look at nodes */
	enum lock_mode mode;
	bool held;
	/* Changes with slurm.conf and with the node table. Node indices and bitmaps are good
	 * only within the epoch that they were made in.
	 */
	uint64_t epoch;
	double taken_seconds;
	double longest_write_seconds;
	/* As the present spell began: */
	time_t job_stamp;
	uint32_t jobs_started;
	bool stamp_withheld;
	bool leaving;
};

/* Whether this slurmctld has recovered its state, is in control and is not shutting down. */
bool controller_is_active(void);

/* Takes the locks and reads the epoch. False, with none held, if the controller is not active. */
bool locks_take(struct locks *locks, enum lock_mode mode);

/* Takes the write locks again. False, with none held, also if the epoch has changed. */
bool locks_resume(struct locks *locks);

/* Lets others in if the write locks have been held for a few milliseconds, after which no
 * pointer into Slurm is good. Returns as locks_resume().
 */
bool locks_breathe(struct locks *locks);

/* Takes the write locks even during shutdown. False if the jobs may already be freed. */
bool locks_take_to_leave(struct locks *locks);

/* Building the queue, or a try that fails, moves Slurm's time stamp of jobs even if it changes
 * nothing. That would call for another pass, and cut short the backfill cycle under way. So a
 * spell that starts no job puts the stamp back, and this ends the pass: it releases the locks, and
 * moves the stamp unless the jobs look as `fingerprint` says that they did after the last one.
 */
void locks_end_pass(struct locks *locks, uint64_t *fingerprint);

/* Does nothing if none is held. */
void locks_release(struct locks *locks);

#endif
