/* progress.h - one line on standard error that shows how far a replay has come */

#ifndef CLI_REPLAY_SIMULATION_PROGRESS_H
#define CLI_REPLAY_SIMULATION_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>

struct progress {
	bool on_terminal; /* nothing is shown anywhere else */
	size_t run_count, job_count;
	size_t run; /* from 1 */
	const char *run_name;
	size_t shown_percent;
};

struct progress progress_begin(size_t run_count, size_t job_count);
void progress_next_run(struct progress *progress, const char *name);
void progress_show(struct progress *progress, size_t finished_jobs);

/* Rubs the line out. */
void progress_end(const struct progress *progress);

#endif
