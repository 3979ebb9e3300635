/* progress.h - one line on standard error that shows how far the runs of a replay have come */

#ifndef CLI_REPLAY_SIMULATION_PROGRESS_H
#define CLI_REPLAY_SIMULATION_PROGRESS_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

/* Shared by the runs that go side by side. */
struct progress {
	bool on_terminal; /* nothing is shown anywhere else */
	size_t run_count, job_count;
	pthread_mutex_t mutex; /* for the rest */
	size_t begun_count, finished_jobs;
	size_t shown_percent;
};

void progress_begin(struct progress *progress, size_t run_count, size_t job_count);
void progress_next_run(struct progress *progress);

/* Counts jobs that a run has finished with. */
void progress_add(struct progress *progress, size_t job_count);

/* Rubs the line out. */
void progress_end(struct progress *progress);

#endif
