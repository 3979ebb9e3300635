/* history.c - what was left out, and what a job needs of a node */

#include "cli/replay/input/history.h"

#include <stdlib.h>

#include "cli/output/message.h"

static const struct skip_name misfit_names[MISFIT_COUNT] = {
	[MISFIT_PARTITION] = { "unknown_partition", "partition that the site lacks" },
	[MISFIT_TIME_LIMIT] = { "over_time_limit", "over its partition's MaxTime" },
	[MISFIT_CONSTRAINTS] = { "unmet_constraints", "constraints that too few nodes meet" },
	[MISFIT_MEMORY] = { "too_much_memory", "more memory than its nodes have" },
	[MISFIT_GPUS] = { "too_many_gpus", "GPUs that its nodes lack" },
};

void history_release(struct history *history)
{
	for (size_t i = 0; i < history->allowed_set_count; i++)
		nodeset_destroy(history->allowed_sets[i]);
	free(history->allowed_sets);
	free(history->partition_tiers);
	free(history->jobs);
	free(history->name);
}

struct omission history_omission(const struct history *history, size_t index)
{
	if (index < SKIP_CAUSE_COUNT)
		return (struct omission){
			skip_names[index].key,
			skip_names[index].words,
			index == SKIP_TOO_LARGE ? history->misfits[MISFIT_SIZE]
						: history->skipped_rows[index],
		};

	const size_t misfit = index - SKIP_CAUSE_COUNT + MISFIT_PARTITION;

	return (struct omission){ misfit_names[misfit].key, misfit_names[misfit].words,
		                  history->misfits[misfit] };
}

char *history_omissions_text(const struct history *history)
{
	char *text = text_printf("%s", "");

	for (size_t i = 0; i < OMISSION_COUNT; i++) {
		const struct omission omission = history_omission(history, i);

		if (omission.count)
			text_append(&text, "%s%s: %zu", *text ? ", " : "", omission.words,
			            omission.count);
	}
	return text;
}

uint32_t replay_job_units_on(const struct replay_job *job, const struct node_class *class,
                             uint64_t memory_mb)
{
	const struct extras_request *asked = &job->extras;
	uint64_t cpus = class->cpus;

	if (asked->per_node.memory_mb > memory_mb ||
	    asked->per_node.gpu_parts > (uint64_t) class->gpus * GPU_PARTS)
		return 0;
	if (asked->memory_mb_per_cpu && memory_mb / asked->memory_mb_per_cpu < cpus)
		cpus = memory_mb / asked->memory_mb_per_cpu;
	return job->shape.nodes ? cpus >= replay_job_node_cpus(job) : (uint32_t)cpus;
}
