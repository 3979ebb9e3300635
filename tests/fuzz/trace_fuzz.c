/* trace_fuzz.c - a job log is refused in printable words, or gives jobs that can be replayed */

#include <fcntl.h>
#include <math.h>
#include <unistd.h>

#include "cli/trace/gpu_shares.h"
#include "cli/trace/period.h"
#include "cli/trace/trace_file.h"
#include "tests/fuzz/harness.h"

static void check_jobs(const struct trace *trace)
{
	for (size_t i = 0; i < trace->job_count; i++) {
		const struct trace_job *job = &trace->jobs[i];

		assert(isfinite(job->submit_seconds) && job->limit_seconds > 0);
		assert(i == 0 || job->submit_seconds >= job[-1].submit_seconds);
		assert(!(job->start_seconds < job->submit_seconds));
		assert(job->partition <= trace->names.count && job->qos <= trace->names.count);
		assert(job->gpu_parts > 0 || job->gpu_sharing == SHARING_NONE);
		assert(job->run_seconds > 0 && job->run_seconds <= TRACE_MAX_SECONDS);
		assert(job->shape.cpus ? job->shape.cpus >= job->shape.nodes
		                       : job->shape.nodes > 0);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct trace trace = { .name = HARNESS_INPUT };
	struct conf_error error;
	struct lull lull;

	harness_set_files(data, size);

	const int fd = open(HARNESS_INPUT, O_RDONLY);

	if (trace_read(&trace, fd, NULL, &error)) {
		gpu_shares_size(&trace, NULL);
		check_jobs(&trace);
		assert(!period_find_lull(&trace, &lull) || lull.horizon_share <= 1);
	} else {
		harness_check_refusal(&error);
	}
	close(fd);
	trace_release(&trace);
	return 0;
}
