/* job_request.c - what a Slurm job asks for, in the model's terms */

#include "plugin/snapshot/job_request.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "conf/job_comment.h"

uint64_t job_request_task_id(uint32_t array_job_id, uint32_t task)
{
	return (uint64_t)array_job_id << 32 | task;
}

uint64_t job_request_id(const job_record_t *job)
{
	return job_request_task_id(job->array_task_id == NO_VAL ? job->job_id : job->array_job_id,
	                           job->array_task_id);
}

void job_request_id_format(uint64_t id, char *text, size_t size)
{
	const uint32_t job_id = (uint32_t)(id >> 32), task = (uint32_t)id;

	if (task == NO_VAL)
		snprintf(text, size, "%" PRIu32, job_id);
	else
		snprintf(text, size, "%" PRIu32 "_%" PRIu32, job_id, task);
}

double job_request_limit_seconds(const job_record_t *job)
{
	uint32_t minutes = job->time_limit;

	if (minutes == NO_VAL)
		minutes = job->part_ptr->default_time;
	if (minutes == NO_VAL)
		minutes = job->part_ptr->max_time;
	return minutes && minutes < NO_VAL ? minutes * 60.0 : INFINITY;
}

struct runtime_key job_request_runtime_key(const job_record_t *job)
{
	return (struct runtime_key){
		.user = job->user_id,
		.cpus = job->details->min_cpus,
		.limit_seconds = job_request_limit_seconds(job),
	};
}

double job_request_work_seconds(const job_record_t *job, const struct runtimes *runtimes)
{
	double seconds;

	if (job_comment_runtime(job->comment, &seconds))
		return seconds;
	return runtimes_guess(runtimes, job_request_runtime_key(job));
}

static bool memory_is_counted(const job_record_t *job)
{
	return (job->part_ptr->cr_type | slurm_conf.select_type_param) & SELECT_MEMORY;
}

bool job_request_fills_nodes(const job_record_t *job)
{
	/* To ask for no memory is to ask for all of it. */
	return compat_takes_whole_nodes(job) ||
	       (memory_is_counted(job) && !(job->details->pn_min_memory & ~MEM_PER_CPU));
}

static uint32_t divide_up(uint32_t amount, uint32_t parts)
{
	return amount / parts + (amount % parts != 0);
}

/* The fewest nodes that can hold the job. */
static uint32_t node_count_of(const job_details_t *details, uint32_t most_cpus)
{
	uint32_t count = MAX(details->min_nodes, 1U);

	if (details->max_nodes == count)
		return count;
	if (details->ntasks_per_node && details->ntasks_per_node != NO_VAL16 &&
	    details->num_tasks != NO_VAL)
		count = MAX(count, divide_up(details->num_tasks, details->ntasks_per_node));
	return details->overcommit ? count : MAX(count, divide_up(details->min_cpus, most_cpus));
}

/* Single CPUs may land anywhere; tasks of several, or with GPUs, may not be cut up at will. */
static bool spreads_freely(const job_record_t *job)
{
	const job_details_t *details = job->details;

	return details->min_cpus > 1 && details->min_nodes <= 1 && details->max_nodes != 1 &&
	       details->pn_min_cpus <= 1 && !details->ntasks_per_node && !job->gres_list_req;
}

struct shape job_request_shape(const job_record_t *job, uint32_t most_cpus, uint32_t cpu_grain)
{
	const job_details_t *details = job->details;
	const uint32_t nodes = node_count_of(details, most_cpus);

	if (job_request_fills_nodes(job))
		return (struct shape){ .nodes = nodes };
	if (spreads_freely(job))
		return (struct shape){ .cpus = divide_up(details->min_cpus, cpu_grain) *
			                       cpu_grain };

	const uint32_t per_node = MAX(divide_up(details->min_cpus, nodes), details->pn_min_cpus);
	const uint32_t grains = MAX(divide_up(per_node, cpu_grain), 1U);

	return (struct shape){ .cpus = grains * cpu_grain * nodes, .nodes = nodes };
}

struct extras_request job_request_extras(const job_record_t *job, uint64_t gpus_per_node)
{
	const uint64_t memory = job->details->pn_min_memory;
	struct extras_request extras = { .per_node.gpu_parts = gpus_per_node };

	if (!(memory & MEM_PER_CPU))
		extras.per_node.memory_mb = memory_is_counted(job) ? memory : 0;
	else if (memory_is_counted(job) && !job_request_fills_nodes(job))
		extras.memory_mb_per_cpu = memory & ~MEM_PER_CPU;
	return extras;
}
