/* progress.c - a line that is rewritten at each percent */

#include "cli/replay/simulation/progress.h"

#include <stdint.h>
#include <stdio.h>
#include <unistd.h>

enum {
	LINE_WIDTH = 40
};

struct progress progress_begin(size_t run_count, size_t job_count)
{
	return (struct progress){
		.on_terminal = isatty(STDERR_FILENO),
		.run_count = run_count,
		.job_count = job_count,
	};
}

void progress_next_run(struct progress *progress, const char *name)
{
	progress->run++;
	progress->run_name = name;
	progress->shown_percent = SIZE_MAX;
}

void progress_show(struct progress *progress, size_t finished_jobs)
{
	if (!progress->on_terminal)
		return;

	const size_t percent = 100 * finished_jobs / progress->job_count;

	if (percent != progress->shown_percent)
		fprintf(stderr, "\rreplay %zu of %zu, %-7s %3zu%%", progress->run,
		        progress->run_count, progress->run_name, percent);
	progress->shown_percent = percent;
}

void progress_end(const struct progress *progress)
{
	if (progress->on_terminal)
		fprintf(stderr, "\r%*s\r", LINE_WIDTH, "");
}
