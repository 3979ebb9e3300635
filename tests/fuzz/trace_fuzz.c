/* trace_fuzz.c - a job log is refused in printable words, or gives jobs that can be replayed */

#include <fcntl.h>
#include <math.h>
#include <unistd.h>

#include "cli/trace/trace_file.h"
#include "tests/fuzz/harness.h"

static void check_jobs(const struct trace *trace)
{
	for (size_t i = 0; i < trace->job_count; i++) {
		const struct trace_job *job = &trace->jobs[i];

		assert(isfinite(job->submit_seconds) && job->limit_seconds > 0);
		assert(i == 0 || job->submit_seconds >= job[-1].submit_seconds);
		assert(job->run_seconds > 0 && job->run_seconds <= TRACE_MAX_SECONDS);
		assert(job->shape.cpus ? job->shape.cpus >= job->shape.nodes
		                       : job->shape.nodes > 0);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct trace trace = { .name = HARNESS_INPUT };
	struct conf_error error;

	harness_set_files(data, size);

	const int fd = open(HARNESS_INPUT, O_RDONLY);

	if (trace_read(&trace, fd, NULL, &error))
		check_jobs(&trace);
	else
		harness_check_refusal(&error);
	close(fd);
	trace_release(&trace);
	return 0;
}
