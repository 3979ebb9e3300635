/* clock.h - the time, in seconds with a fraction */

#ifndef PLUGIN_SLURM_CLOCK_H
#define PLUGIN_SLURM_CLOCK_H

#include <time.h>

static inline double clock_seconds(clockid_t clock)
{
	struct timespec now = { 0 };

	clock_gettime(clock, &now);
	return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

/* The clock of time(), and so of Slurm's stamps. The precise one reaches each second a few
 * milliseconds sooner, and a job started then would be stamped with a second that we took for over.
 */
static inline double wall_seconds(void)
{
	return clock_seconds(CLOCK_REALTIME_COARSE);
}

/* The clock for durations, which nobody can set back. */
static inline double steady_seconds(void)
{
	return clock_seconds(CLOCK_MONOTONIC);
}

/* Sleeps for a time below one second. */
static inline void nap(double seconds)
{
	nanosleep(&(struct timespec){ .tv_nsec = (long)(seconds * 1e9) }, NULL);
}

#endif
