/* locks.c - Slurm's locks, held in short spells */

#include "plugin/slurm/compat.h"

#include "plugin/slurm/locks.h"

#include <math.h>
#include <string.h>

#include "core/online/bookkeeping/idmap.h"
#include "plugin/slurm/clock.h"

static const double SPELL_SECONDS = 0.003;
static const double BREATH_SECONDS = 0.0005;

static slurmctld_lock_t levels_for(enum lock_mode mode)
{
	const lock_level_t level = mode == LOCKS_WRITE ? WRITE_LOCK : READ_LOCK;

	return (slurmctld_lock_t){
		.conf = READ_LOCK, .job = level, .node = level, .part = READ_LOCK, .fed = READ_LOCK
	};
}

/* slurmctld starts its purge thread once state is recovered, and joins it before letting go of
 * control, so that thread's id brackets the time in which jobs may be touched.
 */
static bool holds_state(void)
{
	return PEEK(slurmctld_config.thread_id_purge_files) != 0;
}

bool controller_is_active(void)
{
	return holds_state() && !PEEK(slurmctld_config.shutdown_time);
}

/* Adding, removing or rebuilding a node changes its record's address. */
static uint64_t current_epoch(void)
{
	uint64_t hash = (uint64_t)slurm_conf.last_update;

	for (int i = 0; i < node_record_count; i++)
		hash = hash * UINT64_C(0x100000001b3) + (uintptr_t)node_record_table_ptr[i] + 1;
	return hash;
}

static void acquire(struct locks *locks, enum lock_mode mode)
{
	if (locks->fence && locks->fence->raised)
		mode = LOCKS_WRITE;
	/* At shutdown slurmctld waits for its server threads, and then saves no state if it finds
	 * a lock held. Counting as one of them makes it wait for us.
	 */
	server_thread_incr();
	lock_slurmctld(levels_for(mode));
	locks->mode = mode;
	locks->held = true;
	locks->taken_seconds = steady_seconds();
	locks->job_stamp = last_job_update;
	locks->jobs_started = slurmctld_diag_stats.jobs_started;
	if (locks->fence && holds_state())
		fence_lower(locks->fence);
}

bool locks_take(struct locks *locks, enum lock_mode mode)
{
	if (!controller_is_active())
		return false;
	acquire(locks, mode);
	if (controller_is_active())
		locks->epoch = current_epoch();
	else
		locks_release(locks);
	return locks->held;
}

bool locks_resume(struct locks *locks)
{
	const uint64_t epoch = locks->epoch;

	if (locks_take(locks, LOCKS_WRITE) && locks->epoch != epoch)
		locks_release(locks);
	return locks->held;
}

/* Once it is shutting down, slurmctld drops the launch of any job that is started. */
bool locks_breathe(struct locks *locks)
{
	if (steady_seconds() - locks->taken_seconds < SPELL_SECONDS && controller_is_active())
		return true;
	locks_release(locks);
	nap(BREATH_SECONDS);
	return locks_resume(locks);
}

bool locks_take_to_leave(struct locks *locks)
{
	if (!holds_state())
		return false;
	locks->leaving = true;
	acquire(locks, LOCKS_WRITE);
	if (holds_state())
		locks->epoch = current_epoch();
	else
		locks_release(locks);
	return locks->held;
}

static void end_write_spell(struct locks *locks)
{
	if (locks->fence && holds_state())
		fence_raise(locks->fence);
	locks->longest_write_seconds =
		fmax(locks->longest_write_seconds, steady_seconds() - locks->taken_seconds);
	if (!locks->leaving && last_job_update != locks->job_stamp &&
	    slurmctld_diag_stats.jobs_started == locks->jobs_started) {
		last_job_update = locks->job_stamp;
		locks->stamp_withheld = true;
	}
}

void locks_release(struct locks *locks)
{
	if (!locks->held)
		return;
	if (locks->mode == LOCKS_WRITE)
		end_write_spell(locks);
	locks->held = false;
	unlock_slurmctld(levels_for(locks->mode));
	server_thread_decr();
}

/* Of all that a pass can change in a job, and that squeue shows. */
static uint64_t fingerprint_of_jobs(void)
{
	list_itr_t *iterator = list_iterator_create(job_list);
	uint64_t hash = 0;

	for (const job_record_t *job; (job = list_next(iterator));) {
		hash = idmap_mix(hash, (uint64_t)job->job_id << 32 | job->job_state);
		hash = idmap_mix(hash, (uint64_t)job->state_reason << 32 |
		                               (job->state_desc ? strlen(job->state_desc) : 0));
		hash = idmap_mix(hash, IS_JOB_PENDING(job) ? 0 : (uint64_t)job->end_time);
	}
	list_iterator_destroy(iterator);
	return hash;
}

void locks_end_pass(struct locks *locks, uint64_t *fingerprint)
{
	const uint64_t last = *fingerprint;

	*fingerprint = locks->held ? fingerprint_of_jobs() : 0;
	locks_release(locks);
	if (locks->stamp_withheld && (!*fingerprint || *fingerprint != last))
		__atomic_store_n(&last_job_update, time(NULL), __ATOMIC_RELAXED);
	locks->stamp_withheld = false;
}
