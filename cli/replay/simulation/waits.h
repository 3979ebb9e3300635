/* waits.h - how long the jobs of a run waited, and how much of that they were held */

#ifndef CLI_REPLAY_SIMULATION_WAITS_H
#define CLI_REPLAY_SIMULATION_WAITS_H

#include <stddef.h>

struct waits {
	double mean_seconds, p95_seconds, max_seconds;
	double mean_bounded_slowdown;
	size_t held_count;
	double held_fraction, longest_hold_seconds;
};

struct wait_record {
	size_t job_count;
	double *wait_seconds, *held_seconds; /* by job */
	double slowdown_sum;
};

void wait_record_init(struct wait_record *record, size_t job_count);
void wait_record_release(struct wait_record *record);
void wait_record_start(struct wait_record *record, size_t job, double wait_seconds,
                       double run_seconds);

/* Sums up, after which the waits are no longer by job. */
struct waits wait_record_sum_up(struct wait_record *record);

#endif
