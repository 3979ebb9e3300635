/* progress.c - a line that is rewritten at each percent */

#include "cli/replay/simulation/progress.h"

#include <stdint.h>
#include <stdio.h>
#include <unistd.h>

enum {
	LINE_WIDTH = 40
};

void progress_begin(struct progress *progress, size_t run_count, size_t job_count)
{
	*progress = (struct progress){
		.on_terminal = isatty(STDERR_FILENO),
		.run_count = run_count,
		.job_count = job_count,
	};
	pthread_mutex_init(&progress->mutex, NULL);
}

void progress_next_run(struct progress *progress)
{
	pthread_mutex_lock(&progress->mutex);
	progress->begun_count++;
	progress->shown_percent = SIZE_MAX;
	pthread_mutex_unlock(&progress->mutex);
}

void progress_add(struct progress *progress, size_t job_count)
{
	if (!progress->on_terminal || !job_count)
		return;
	pthread_mutex_lock(&progress->mutex);
	progress->finished_jobs += job_count;

	const size_t percent =
		100 * progress->finished_jobs / (progress->run_count * progress->job_count);

	if (percent != progress->shown_percent)
		fprintf(stderr, "\rreplay %zu of %zu, %3zu%%", progress->begun_count,
		        progress->run_count, percent);
	progress->shown_percent = percent;
	pthread_mutex_unlock(&progress->mutex);
}

void progress_end(struct progress *progress)
{
	if (progress->on_terminal)
		fprintf(stderr, "\r%*s\r", LINE_WIDTH, "");
	pthread_mutex_destroy(&progress->mutex);
}
