/* lock_log.c - a preload library that times slurmctld's locks, the same way for any scheduler
 *
 * Each time a scheduler's thread lets go of the last of them, a line is added to $LOCK_LOG:
 * the thread's name, "read" or "write", and the microseconds since it had taken them all, by the
 * clock and of its own processor time. The thread then sleeps for $LOCK_PAUSE_US, if that is set,
 * so that its passes take as long as on a busy controller.
 *
 * While the file $BACKFILL_STALL exists, backfill stalls between beginning a cycle and taking the
 * locks. The plugin's thread then takes none until backfill has had them.
 */

#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <time.h>
#include <unistd.h>

#define EXPORT __attribute__((visibility("default")))

typedef int lock_call(pthread_rwlock_t *lock);

static lock_call *real_rdlock, *real_wrlock, *real_unlock;
static uintptr_t program_begin, program_end;
static int log_fd = -1;
static atomic_bool backfill_is_stalled;

static _Thread_local struct {
	int depth;
	bool writes;
	long long taken_us, taken_cpu_us;
} spell;

static long long microseconds(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

/* The controller's locks are in the program's own data, and those of its lists are not. */
static int find_program(struct dl_phdr_info *program, size_t size, void *unused)
{
	(void)size, (void)unused;
	program_begin = program->dlpi_addr;
	for (size_t i = 0; i < program->dlpi_phnum; i++) {
		const ElfW(Phdr) *segment = &program->dlpi_phdr[i];

		if (segment->p_type == PT_LOAD)
			program_end = program->dlpi_addr + segment->p_vaddr + segment->p_memsz;
	}
	return 1;
}

static lock_call *real(lock_call **call, const char *name)
{
	if (!*call)
		*(void **)call = dlsym(RTLD_NEXT, name);
	return *call;
}

__attribute__((constructor)) static void set_up(void)
{
	dl_iterate_phdr(find_program, NULL);
}

static bool is_controller_lock(const pthread_rwlock_t *lock)
{
	return (uintptr_t)lock >= program_begin && (uintptr_t)lock < program_end;
}

static int note_taken(const pthread_rwlock_t *lock, bool writes, int status)
{
	if (status != 0 || !is_controller_lock(lock))
		return status;
	if (spell.depth++ == 0)
		spell.writes = false;
	if (spell.depth == 1 || writes) {
		spell.taken_us = microseconds(CLOCK_MONOTONIC);
		spell.taken_cpu_us = microseconds(CLOCK_THREAD_CPUTIME_ID);
	}
	spell.writes |= writes;
	return status;
}

static void log_spell(long long wall_us, long long cpu_us)
{
	const char *path = getenv("LOCK_LOG"), *pause_us = getenv("LOCK_PAUSE_US");
	char name[16] = "";

	prctl(PR_GET_NAME, name);
	if (strcmp(name, "bckfl") == 0)
		backfill_is_stalled = false;
	if (!path || (strcmp(name, "energy") != 0 && strncmp(name, "sched", 5) != 0))
		return;
	/* Opened late, since slurmctld closes what it inherits. */
	if (log_fd < 0)
		log_fd = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0644);
	dprintf(log_fd, "%s %s %lld %lld\n", name, spell.writes ? "write" : "read", wall_us,
	        cpu_us);
	if (pause_us)
		usleep((useconds_t)strtoul(pause_us, NULL, 10));
}

static void stall(const pthread_rwlock_t *lock)
{
	const char *path = getenv("BACKFILL_STALL");
	char name[16] = "";

	if (!path || spell.depth > 0 || !is_controller_lock(lock))
		return;
	prctl(PR_GET_NAME, name);
	while (strcmp(name, "bckfl") == 0 && access(path, F_OK) == 0) {
		backfill_is_stalled = true;
		usleep(1000);
	}
	while (strcmp(name, "energy") == 0 && backfill_is_stalled)
		usleep(1000);
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's are reserved */

EXPORT int pthread_rwlock_rdlock(pthread_rwlock_t *lock)
{
	stall(lock);
	return note_taken(lock, false, real(&real_rdlock, __func__)(lock));
}

EXPORT int pthread_rwlock_wrlock(pthread_rwlock_t *lock)
{
	return note_taken(lock, true, real(&real_wrlock, __func__)(lock));
}

EXPORT int pthread_rwlock_unlock(pthread_rwlock_t *lock)
{
	if (!is_controller_lock(lock) || spell.depth == 0 || --spell.depth > 0)
		return real(&real_unlock, __func__)(lock);

	const long long wall_us = microseconds(CLOCK_MONOTONIC) - spell.taken_us;
	const long long cpu_us = microseconds(CLOCK_THREAD_CPUTIME_ID) - spell.taken_cpu_us;
	const int status = real(&real_unlock, __func__)(lock);

	log_spell(wall_us, cpu_us);
	return status;
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
