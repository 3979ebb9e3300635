/* waiting_jobs.c - turns a job of Slurm's queue into waiting jobs for the decision */

#include "plugin/snapshot/waiting_jobs.h"

#include <math.h>

#include "core/array.h"
#include "plugin/apply/start_job.h"
#include "plugin/snapshot/job_request.h"

/* Past these the rest of an array waits its turn unseen, and other jobs go unplanned. */
enum {
	MOST_TASKS_OF_AN_ARRAY = 2000,
	MOST_WAITING_JOBS = 100000,
};

static bool has_reservation_route(const struct queue *queue, const struct candidate *candidate)
{
	for (size_t i = candidate->first_entry; i != QUEUE_END; i = queue->entries[i].next) {
		if (queue->entries[i].route.reservation)
			return true;
	}
	return false;
}

/* Energy chooses only among the job's partitions of the highest tier. Stock Slurm goes to a
 * lower one, where the job may be preempted, only for want of room, and so do we.
 */
static bitstr_t *partition_nodes(struct queue *queue, const struct candidate *candidate,
                                 const job_record_t *job)
{
	bitstr_t *nodes = bit_alloc(node_record_count);

	for (size_t i = candidate->first_entry; i != QUEUE_END; i = queue->entries[i].next) {
		struct queue_entry *entry = &queue->entries[i];
		const part_record_t *partition = entry->route.partition;

		entry->planned = route_has_partition(&entry->route, job) &&
		                 partition->node_bitmap &&
		                 partition->priority_tier == job->part_ptr->priority_tier;
		if (entry->planned)
			bit_or(nodes, partition->node_bitmap);
	}
	return nodes;
}

/* The nodes that its partitions, options and other people's reservations leave the job. */
static struct allowed_nodes *widest_allowed(const struct describer *describer,
                                            const struct candidate *candidate, job_record_t *job)
{
	bitstr_t *nodes = partition_nodes(describer->queue, candidate, job);
	bool has_alternatives = false;

	mask_drop_own_exclusions(describer->masks, job, nodes);
	if (job->details->req_node_bitmap)
		bit_and(nodes, job->details->req_node_bitmap);
	if (job->details->feature_list &&
	    valid_feature_counts(job, false, nodes, &has_alternatives) != SLURM_SUCCESS)
		bit_clear_all(nodes);
	if (list_count(resv_list))
		compat_drop_reserved(job, nodes, (time_t)describer->now_seconds);

	struct allowed_nodes *allowed = allowed_nodes_of(&describer->queue->allowed_sets, nodes);

	FREE_NULL_BITMAP(nodes);
	return allowed;
}

/* False if the model has no words for the job. */
static bool model_job(const struct describer *describer, struct candidate *candidate,
                      job_record_t *job, struct waiting_job *waiting)
{
	const job_details_t *details = job->details;
	struct allowed_nodes *widest = widest_allowed(describer, candidate, job);

	if (!widest)
		return false;

	const struct shape shape = job_request_shape(job, widest->most_cpus, widest->cpu_grain);
	struct node_need need = { .tmp_disk_mb = details->pn_min_tmp_disk };

	if (!shape.cpus && !details->overcommit)
		need.cpus = MAX((details->min_cpus + shape.nodes - 1) / shape.nodes,
		                details->pn_min_cpus);
	if (!gres_need_of(job, shape.nodes, &need.gres))
		return false;
	candidate->allowed = allowed_nodes_narrow(&describer->queue->allowed_sets, widest, &need);
	if (!candidate->allowed)
		return false;

	const time_t eligible = details->begin_time ? details->begin_time : details->submit_time;

	*waiting = (struct waiting_job){
		.id = job_request_id(job),
		.shape = shape,
		.extras = job_request_extras(job, gres_need_gpus(&need.gres)),
		.allowed = candidate->allowed->set,
		.work_seconds = job_request_work_seconds(job, describer->runtimes),
		.limit_seconds = job_request_limit_seconds(job),
		.eligible_seconds = fmin((double)eligible, describer->now_seconds),
		.max_delay_seconds = describer->policy->max_delay_seconds,
		.last_start_seconds = INFINITY,
		.urgent = handling_is_urgent(job),
	};
	return true;
}

static bitstr_t *tasks_of(const job_record_t *job)
{
	const bool is_remainder = job->array_recs && job->array_task_id == NO_VAL;

	return is_remainder ? job->array_recs->task_id_bitmap : NULL;
}

/* How many more of an array's tasks its % throttle lets run. */
static size_t throttle_room(const job_record_t *job)
{
	const job_array_struct_t *array = job->array_recs;

	if (!array->max_run_tasks)
		return SIZE_MAX;
	return array->max_run_tasks - MIN(array->tot_run_tasks, array->max_run_tasks);
}

static enum outcome add_waiting(struct queue *queue, struct candidate *candidate,
                                const job_record_t *job, struct waiting_job model)
{
	bitstr_t *tasks = tasks_of(job);
	const size_t most = tasks ? MIN(throttle_room(job), (size_t)MOST_TASKS_OF_AN_ARRAY) : 1;
	struct waiting_job *waiting = array_reserve(queue->waiting, &queue->waiting_capacity,
	                                            queue->waiting_count + most, sizeof(*waiting));

	if (!waiting)
		return OUTCOME_NO_MEMORY;
	queue->waiting = waiting;
	candidate->first_waiting = queue->waiting_count;
	waiting += queue->waiting_count;

	const int64_t first = tasks ? bit_ffs(tasks) : 0, last = tasks ? bit_fls(tasks) : 0;

	for (int64_t task = MAX(first, 0); task <= last && candidate->waiting_count < most;
	     task++) {
		if (tasks && !bit_test(tasks, task))
			continue;
		if (tasks)
			model.id = job_request_task_id(job->job_id, (uint32_t)task);
		waiting[candidate->waiting_count++] = model;
	}
	queue->waiting_count += candidate->waiting_count;
	return OUTCOME_OK;
}

/* A job that a limit stops, in any of its partitions, must not take up room in the plan. */
static bool looks_allowed(const struct queue *queue, const struct candidate *candidate,
                          job_record_t *job, struct shape shape)
{
	bool allowed = true;

	for (size_t i = candidate->first_entry; allowed && i != QUEUE_END;
	     i = queue->entries[i].next) {
		if (!queue->entries[i].planned || !route_take(&queue->entries[i].route, job))
			continue;
		allowed = start_looks_allowed(job,
		                              compat_takes_whole_nodes(job)
		                                      ? shape.nodes * candidate->allowed->least_cpus
		                                      : 0);
	}
	return allowed;
}

static bool can_be_planned(const struct describer *describer, struct candidate *candidate,
                           job_record_t *job, struct waiting_job *model)
{
	const struct queue *queue = describer->queue;

	return !compat_waits_for_limit(job) && !has_reservation_route(queue, candidate) &&
	       queue->waiting_count < MOST_WAITING_JOBS &&
	       model_job(describer, candidate, job, model) &&
	       looks_allowed(queue, candidate, job, model->shape);
}

enum outcome describe(const struct describer *describer, struct candidate *candidate)
{
	struct queue *queue = describer->queue;
	job_record_t *job = start_find_pending(candidate->job_id);
	struct waiting_job model = { 0 };

	if (!job || !route_take(&queue->entries[candidate->first_entry].route, job))
		return OUTCOME_OK;
	candidate->handling = handling_of(job);
	if (candidate->handling == HANDLING_PLANNED &&
	    !can_be_planned(describer, candidate, job, &model))
		candidate->handling = HANDLING_CHEAPEST;
	route_leave(job);
	if (queue->allowed_sets.out_of_memory)
		return OUTCOME_NO_MEMORY;
	if (candidate->handling != HANDLING_PLANNED)
		return OUTCOME_OK;
	return add_waiting(queue, candidate, job, model);
}
