/* waiting_jobs.c - turns a job of Slurm's queue into waiting jobs for the decision */

#include "plugin/snapshot/waiting_jobs.h"

#include <math.h>

#include "core/array.h"
#include "plugin/slurm/admission.h"
#include "plugin/slurm/gres.h"
#include "plugin/slurm/node_filter.h"
#include "plugin/slurm/selection.h"
#include "plugin/snapshot/job_delay.h"
#include "plugin/snapshot/job_request.h"

/* Past these the rest of an array waits unseen, and other jobs go unplanned. */
enum {
	MOST_TASKS_OF_AN_ARRAY = 2000,
	MOST_WAITING_JOBS = 100000,
};

/* A held job starts this long before a reservation would shut it out, for a pass may come late. */
static const double RESERVATION_MARGIN_SECONDS = 10;

/* Preferred features and a magnetic reservation are to be had now or not at all. */
static bool is_first_choice_only(const struct route *route, const job_record_t *job)
{
	return route->preferred_features || (route->reservation && !job->resv_list);
}

static size_t first_plain_entry(const struct queue *queue, const struct candidate *candidate,
                                const job_record_t *job)
{
	size_t i = candidate->first_entry;

	while (i != QUEUE_END && is_first_choice_only(&queue->entries[i].route, job))
		i = queue->entries[i].next;
	return i == QUEUE_END ? candidate->first_entry : i;
}

/* Energy chooses only among the job's partitions of the highest tier. Stock Slurm goes to a
 * lower one, where the job may be preempted, only for want of room, and so do we. Adds the
 * nodes of those routes.
 */
static void choose_routes(struct queue *queue, const struct candidate *candidate,
                          const job_record_t *job, bitstr_t *nodes)
{
	const struct route *first = &queue->entries[candidate->first_planned_entry].route;

	for (size_t i = candidate->first_planned_entry; i != QUEUE_END;
	     i = queue->entries[i].next) {
		struct queue_entry *entry = &queue->entries[i];
		const part_record_t *partition = entry->route.partition;

		entry->planned = entry->route.reservation == first->reservation &&
		                 entry->route.preferred_features == first->preferred_features &&
		                 route_has_partition(&entry->route, job) &&
		                 partition->node_bitmap &&
		                 partition->priority_tier == job->part_ptr->priority_tier;
		if (entry->planned)
			bit_or(nodes, partition->node_bitmap);
	}
}

/* The nodes that can serve the job, less those to be used last unless that leaves none. */
static const struct allowed_nodes *preferred_nodes(struct allowed_sets *sets, const struct fit *fit,
                                                   const job_record_t *job)
{
	bitstr_t *nodes = bit_copy(fit->nodes);

	if (!job->details->req_node_bitmap)
		inventory_drop_last_resorts(sets->inventory, job->gres_list_req != NULL, nodes);

	const struct allowed_nodes *allowed =
		allowed_nodes_of(sets, bit_ffs(nodes) >= 0 ? nodes : fit->nodes);

	FREE_NULL_BITMAP(nodes);
	return allowed;
}

/* How the job fits the nodes that its routes, its options and others' reservations leave it. */
static struct fit *find_fit(struct describer *describer, const struct candidate *candidate,
                            job_record_t *job)
{
	struct allowed_sets *sets = &describer->queue->allowed_sets;
	bitstr_t *nodes = bit_alloc(node_record_count);

	choose_routes(describer->queue, candidate, job, nodes);
	node_filter_drop_unwanted(describer->masks, job, nodes);
	compat_drop_reserved(job, nodes);

	const struct allowed_nodes *among = allowed_nodes_of(sets, nodes);
	struct fit *fit = among ? fits_find(describer->fits, sets->inventory, job, among) : NULL;

	FREE_NULL_BITMAP(nodes);
	if (fit && fit->nodes && !fit->allowed)
		fit->allowed = preferred_nodes(sets, fit, job);
	return fit && fit->allowed ? fit : NULL;
}

/* The speed of the nodes that stock Slurm would give the job now; INFINITY if it finds none. */
static double stock_speed(const struct inventory *inventory, job_record_t *job, bitstr_t *nodes)
{
	struct selection selection = { 0 };
	bitstr_t *ready = node_filter_ready(job, nodes);
	double speed = INFINITY;

	selection_now(&selection, job, ready, NULL);
	for (uint32_t i = 0; i < selection.node_count; i++) {
		const struct selected_node *node = &selection.each[i];

		speed = fmin(speed, class_speed(cluster_class_of(&inventory->cluster,
		                                                 inventory->node_at[node->index]),
		                                gres_job_asks_for_gpus(job)));
	}
	selection_clear(&selection);
	FREE_NULL_BITMAP(ready);
	return speed;
}

static double least_speed(const struct describer *describer, struct fit *fit, job_record_t *job)
{
	const double needed_speed = job_request_needed_speed(job, describer->history->runtimes);

	if (needed_speed <= fit->lowest_speed)
		return 0;
	if (fit->stock_speed == 0)
		fit->stock_speed =
			stock_speed(describer->queue->allowed_sets.inventory, job, fit->nodes);
	return job_request_least_speed(job, needed_speed, fit->stock_speed);
}

/* Slurm's answer goes by the job's partition and QOS, and takes a look at every job. */
static bool may_preempt(struct describer *describer, job_record_t *job)
{
	const uint64_t key = idmap_mix(idmap_mix(0, (uintptr_t)job->part_ptr), job->qos_id);
	size_t answer = idmap_get(&describer->may_preempt, key);

	if (answer == IDMAP_NONE) {
		answer = handling_may_preempt(job);
		(void)idmap_put(&describer->may_preempt, key, answer);
	}
	return answer;
}

static double last_start_seconds(const struct describer *describer, const struct fit *fit,
                                 const job_record_t *job)
{
	const double limit_seconds = job_request_limit_seconds(job);
	const time_t next_start =
		isfinite(limit_seconds) ? node_filter_reserved_times(job, fit->nodes,
	                                                             (time_t)describer->now_seconds)
						  .next_start
					: 0;

	return next_start ? (double)next_start - limit_seconds - RESERVATION_MARGIN_SECONDS
	                  : INFINITY;
}

static enum outcome model_job(struct describer *describer, struct fit *fit, job_record_t *job,
                              bool may_be_held, struct waiting_job *model)
{
	*model = (struct waiting_job){
		.id = job_request_id(job),
		.shape = fit->shape,
		.extras = fit->extras,
		.footprints = fit->footprints,
		.allowed = fit->allowed->set,
		.work_seconds = job_request_work_seconds(job, describer->history->runtimes),
		.work_is_stated = job_request_states_work(job),
		.limit_seconds = job_request_limit_seconds(job),
		.eligible_seconds = fmin(job_delay_eligible_seconds(job), describer->now_seconds),
		.last_start_seconds = last_start_seconds(describer, fit, job),
		.least_speed = least_speed(describer, fit, job),
	};
	if (!may_be_held || handling_is_urgent(job) || may_preempt(describer, job))
		return OUTCOME_OK;
	return job_delay_find(job, describer->conf, &describer->history->holds,
	                      &model->max_delay_seconds);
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

/* A job that a limit stops, on any of its routes, must not take up room in the plan. */
static bool is_within_limits(const struct queue *queue, const struct candidate *candidate,
                             job_record_t *job, uint32_t cpus)
{
	bool within = true;

	for (size_t i = candidate->first_planned_entry; within && i != QUEUE_END;
	     i = queue->entries[i].next) {
		if (queue->entries[i].planned && route_take(&queue->entries[i].route, job))
			within = admission_looks_likely(job, cpus);
	}
	return route_take(&queue->entries[candidate->first_planned_entry].route, job) && within;
}

/* The decision might have a wide job wait for nodes that lie in no one partition. And a job that
 * had lent its room would be started in a partition of a lower tier, if it has one.
 */
static bool routes_allow_a_hold(const struct queue *queue, const struct candidate *candidate,
                                const job_record_t *job)
{
	size_t planned_count = 0;

	for (size_t i = candidate->first_planned_entry; i != QUEUE_END;
	     i = queue->entries[i].next) {
		const struct route *route = &queue->entries[i].route;

		if (route_has_partition(route, job) &&
		    route->partition->priority_tier < job->part_ptr->priority_tier)
			return false;
		planned_count += queue->entries[i].planned;
	}
	return planned_count == 1 || candidate->fit->most_nodes == 1;
}

static enum outcome plan_if_possible(struct describer *describer, struct candidate *candidate,
                                     job_record_t *job)
{
	struct queue *queue = describer->queue;
	struct waiting_job model;
	struct fit *fit = queue->waiting_count < MOST_WAITING_JOBS && !compat_waits_for_limit(job)
	                          ? find_fit(describer, candidate, job)
	                          : NULL;

	if (!fit || !is_within_limits(queue, candidate, job, fit->least_cpus)) {
		candidate->handling = HANDLING_CHEAPEST;
		return queue->allowed_sets.out_of_memory || describer->fits->out_of_memory
		               ? OUTCOME_NO_MEMORY
		               : OUTCOME_OK;
	}
	candidate->fit = fit;
	if (model_job(describer, fit, job, routes_allow_a_hold(queue, candidate, job), &model) !=
	    OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	return add_waiting(queue, candidate, job, model);
}

enum outcome describe(struct describer *describer, struct candidate *candidate)
{
	const struct queue *queue = describer->queue;
	job_record_t *job = admission_find_pending(candidate->job_id);

	if (!job)
		return OUTCOME_OK;
	candidate->first_planned_entry = first_plain_entry(queue, candidate, job);
	if (!route_take(&queue->entries[candidate->first_planned_entry].route, job))
		return OUTCOME_OK;
	candidate->handling = handling_of(job);

	const enum outcome outcome = candidate->handling == HANDLING_PLANNED
	                                     ? plan_if_possible(describer, candidate, job)
	                                     : OUTCOME_OK;

	route_leave(job);
	return outcome;
}

void describer_clear(struct describer *describer)
{
	idmap_release(&describer->may_preempt);
}
