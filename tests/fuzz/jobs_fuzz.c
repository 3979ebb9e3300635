/* jobs_fuzz.c - JOBS.csv is refused in printable words, or gives jobs that can be planned */

#include <math.h>
#include <string.h>

#include "cli/batch/job_file.h"
#include "conf/utf8.h"
#include "tests/fuzz/harness.h"

static const struct energy_conf *nine_nodes(void)
{
	static const char text[] =
		"nodes = ({ names = \"n[1-9]\"; working_watts = 2; idle_watts = 1; });";
	static struct energy_conf *conf;
	struct conf_error error;

	if (!conf) {
		harness_set_files((const uint8_t *)text, strlen(text));
		conf = energy_conf_read(HARNESS_INPUT, &error);
	}
	return conf;
}

static void check_jobs(const struct workload *workload)
{
	for (size_t i = 0; i < workload->batch.job_count; i++) {
		const struct job *job = &workload->jobs[i];

		assert(job->work_seconds > 0 && isfinite(job->work_seconds));
		assert(job->shape.cpus ? job->shape.cpus >= job->shape.nodes
		                       : job->shape.nodes > 0);
		assert(*workload->job_ids[i] && utf8_is_valid(workload->job_ids[i]));
		for (size_t other = 0; other < i; other++)
			assert(strcmp(workload->job_ids[i], workload->job_ids[other]) != 0);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct workload *workload = workload_from_conf(nine_nodes());
	struct conf_error error;

	harness_set_files(data, size);
	if (job_file_read(workload, HARNESS_INPUT, INFINITY, &error))
		check_jobs(workload);
	else
		harness_check_refusal(&error);
	workload_destroy(workload);
	return 0;
}
