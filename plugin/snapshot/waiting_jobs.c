/* waiting_jobs.c - turns a job of Slurm's queue into waiting jobs for the decision */

#include "plugin/snapshot/waiting_jobs.h"

#include <math.h>

#include "core/array.h"
#include "plugin/slurm/admission.h"
#include "plugin/slurm/gres.h"
#include "plugin/slurm/node_filter.h"
#include "plugin/slurm/reason.h"
#include "plugin/slurm/selection.h"
#include "plugin/snapshot/job_delay.h"
#include "plugin/snapshot/job_request.h"
#include "plugin/snapshot/pace.h"

/* Past these the rest of an array waits unseen, and other jobs go unplanned. */
enum {
	MOST_TASKS_OF_AN_ARRAY = 2000,
	MOST_WAITING_JOBS = 100000,
};

/* Slurm's own backfill looks no deeper than this, unless it is told to. */
enum {
	MOST_JOBS_BEHIND_BLOCKED = 500
};

/* A held job starts this long before a reservation would shut it out, for a pass may come late. */
static const double RESERVATION_MARGIN_SECONDS = 10;

/* Preferred features and a magnetic reservation are to be had now or not at all. */
static bool is_preference(const struct route *route, const job_record_t *job)
{
	return route->preferred_features || (route->reservation && !job->resv_list);
}

static size_t first_plain_entry(const struct queue *queue, const struct candidate *candidate,
                                const job_record_t *job)
{
	size_t i = candidate->first_entry;

	while (i != QUEUE_END && is_preference(&queue->entries[i].route, job))
		i = queue->entries[i].next;
	return i == QUEUE_END ? candidate->first_entry : i;
}

/* Energy chooses only among partitions that give the job the same terms, and that stock Slurm would
 * try for it one after the other, with no other job in between. Adds the nodes of those routes.
 */
static void choose_routes(struct queue *queue, struct candidate *candidate, const job_record_t *job,
                          bitstr_t *nodes)
{
	const struct route *first = &queue->entries[candidate->first_planned_entry].route;

	for (size_t i = candidate->first_planned_entry;; i++) {
		const struct route *route = &queue->entries[i].route;

		if (!route_has_partition(route, job) || !route->partition->node_bitmap ||
		    (route != first && !route_gives_same_terms(route, first, job)))
			return;
		queue->entries[i].planned = true;
		candidate->planned_count++;
		bit_or(nodes, route->partition->node_bitmap);
		if (queue->entries[i].next != i + 1)
			return;
	}
}

/* Of `nodes`, those that energy.conf covers, unless the job needs the others. */
static const struct allowed_nodes *listed_nodes(struct allowed_sets *sets, bitstr_t *nodes,
                                                const job_record_t *job)
{
	bitstr_t *listed = bit_copy(nodes);

	if (!job->details->req_node_bitmap)
		bit_and_not(listed, sets->inventory->unlisted);

	const struct allowed_nodes *allowed =
		allowed_nodes_of(sets, bit_ffs(listed) >= 0 ? listed : nodes);

	FREE_NULL_BITMAP(listed);
	return allowed;
}

/* How the job fits the nodes that its routes, its options and others' reservations leave it. */
static struct fit *find_fit(struct describer *describer, struct candidate *candidate,
                            job_record_t *job)
{
	struct allowed_sets *sets = &describer->queue->allowed_sets;
	bitstr_t *nodes = bit_alloc(node_record_count);

	choose_routes(describer->queue, candidate, job, nodes);
	node_filter_drop_unwanted(describer->masks, job, nodes);
	compat_drop_reserved(job, nodes);
	compat_drop_exhausted(job, nodes);

	const struct allowed_nodes *among = allowed_nodes_of(sets, nodes);
	struct fit *fit = among ? fits_find(describer->fits, sets->inventory, job, among) : NULL;

	FREE_NULL_BITMAP(nodes);
	if (fit && fit->nodes && !fit->allowed)
		fit->allowed = listed_nodes(sets, fit->nodes, job);
	return fit && fit->allowed ? fit : NULL;
}

/* The decision compares nodes by their speeds. Where those are not known, it is told which nodes
 * are like stock Slurm's present choice.
 */
static const struct nodeset *safe_nodes(struct allowed_sets *sets, struct fit *fit,
                                        job_record_t *job)
{
	if (!pace_is_unknown(sets->inventory, job, fit))
		return NULL;
	if (!fit->safe) {
		struct selection stock = { 0 };
		bitstr_t *ready = node_filter_ready(job, fit->nodes), *nodes = bit_copy(fit->nodes);

		if (selection_now(&stock, job, ready))
			pace_drop_unsafe(sets->inventory, job, fit, stock.nodes, nodes);
		fit->safe = allowed_nodes_of(sets, nodes);
		selection_clear(&stock);
		FREE_NULL_BITMAP(ready);
		FREE_NULL_BITMAP(nodes);
	}
	return fit->safe ? fit->safe->set : NULL;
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

/* The decision might have a wide job wait for nodes that lie in no one partition. */
static bool may_wait(struct describer *describer, const struct candidate *candidate,
                     job_record_t *job)
{
	return (candidate->planned_count == 1 || candidate->fit->most_nodes == 1) &&
	       !handling_is_urgent(job) && handling_is_countable(job) &&
	       !may_preempt(describer, job) &&
	       !node_filter_may_refill_reservation(candidate->fit->nodes);
}

/* Waking counts as waiting, and a job's room may fall asleep while it is held. A job that a failed
 * node would end takes no chance of that.
 */
static void allow_for_waking(const struct inventory *inventory, const struct fit *fit,
                             const job_record_t *job, struct waiting_job *model)
{
	if (!bit_overlap_any(fit->nodes, inventory->may_sleep))
		return;
	model->max_delay_seconds =
		handling_survives_node_failure(job)
			? fmax(model->max_delay_seconds - inventory->longest_wake_seconds, 0)
			: 0;
	model->may_wake = model->max_delay_seconds > 0;
	model->last_start_seconds -= inventory->longest_wake_seconds;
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

static size_t count_tasks(const job_record_t *job)
{
	bitstr_t *tasks = tasks_of(job);

	return tasks ? MIN(MIN(throttle_room(job), (size_t)bit_set_count(tasks)),
	                   (size_t)MOST_TASKS_OF_AN_ARRAY)
	             : 1;
}

/* Licences, unlisted nodes, or a limit that it and the jobs ahead would pass together. */
static bool has_unseen_bounds(struct describer *describer, const struct fit *fit,
                              const job_record_t *job)
{
	return job->license_list ||
	       bit_overlap_any(fit->nodes, describer->queue->allowed_sets.inventory->unlisted) ||
	       !held_usage_add(&describer->usage, job, fit->most_cpus, count_tasks(job)) ||
	       held_usage_is_at_risk(&describer->usage, job, 0, 0);
}

static enum outcome model_job(struct describer *describer, const struct candidate *candidate,
                              struct fit *fit, job_record_t *job, struct waiting_job *model)
{
	struct allowed_sets *sets = &describer->queue->allowed_sets;
	struct hold_history *holds = &describer->history->holds;

	*model = (struct waiting_job){
		.id = job_request_id(job),
		.shape = fit->shape,
		.extras = fit->extras,
		.footprints = fit->footprints,
		.allowed = fit->allowed->set,
		.asks_for_gpus = gres_job_asks_for_gpus(job),
		.work_seconds = job_request_work_seconds(job, describer->history->runtimes),
		.has_unseen_bounds = has_unseen_bounds(describer, fit, job),
		.work_is_stated = job_request_states_work(job),
		.limit_seconds = job_request_limit_seconds(job) + job_request_overrun_seconds(job),
		.eligible_seconds = fmin(job_delay_eligible_seconds(job), describer->now_seconds),
		.last_start_seconds = last_start_seconds(describer, fit, job),
		.least_speed = pace_least_speed(sets->inventory, job, fit),
		.safe_nodes = safe_nodes(sets, fit, job),
	};
	if (may_wait(describer, candidate, job) &&
	    job_delay_find(job, describer->conf, holds, &model->max_delay_seconds) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	allow_for_waking(sets->inventory, fit, job, model);

	const struct hold_note *note = hold_history_find(holds, job);

	if ((note && note->freed) || hold_history_is_hurried(holds, job))
		model->last_start_seconds = model->eligible_seconds;
	return OUTCOME_OK;
}

static enum outcome add_waiting(struct queue *queue, struct candidate *candidate,
                                const job_record_t *job, struct waiting_job model)
{
	bitstr_t *tasks = tasks_of(job);
	const size_t most = count_tasks(job);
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
		model.was_held = candidate->waiting_count < candidate->promised_count;
		waiting[candidate->waiting_count++] = model;
	}
	queue->waiting_count += candidate->waiting_count;
	return OUTCOME_OK;
}

/* A job that a limit stops, on any of its routes, must not take up room in the plan. */
static bool is_within_limits(const struct queue *queue, const struct candidate *candidate,
                             job_record_t *job, uint32_t cpus)
{
	const struct queue_entry *planned = &queue->entries[candidate->first_planned_entry];
	bool within = true;

	for (size_t i = 0; within && i < candidate->planned_count; i++)
		within = route_take(&planned[i].route, job) && admission_looks_likely(job, cpus);
	return route_take(&planned->route, job) && within;
}

static bool is_covered(const struct describer *describer, const struct candidate *candidate,
                       const job_record_t *job)
{
	const struct queue_entry *entries = describer->queue->entries;

	for (size_t i = candidate->first_entry; i != QUEUE_END; i = entries[i].next) {
		if (route_has_partition(&entries[i].route, job) &&
		    !energy_conf_covers(describer->conf, entries[i].route.partition->name))
			return false;
	}
	return true;
}

static enum outcome plan_if_possible(struct describer *describer, struct candidate *candidate,
                                     job_record_t *job)
{
	struct queue *queue = describer->queue;
	const struct hold_note *note = hold_history_find(&describer->history->holds, job);
	struct waiting_job model;
	struct fit *fit = queue->waiting_count < MOST_WAITING_JOBS &&
	                                  !compat_waits_for_limit(job) &&
	                                  is_covered(describer, candidate, job)
	                          ? find_fit(describer, candidate, job)
	                          : NULL;

	if (!fit || !is_within_limits(queue, candidate, job, fit->least_cpus)) {
		candidate->handling = HANDLING_UNPLANNED;
		return queue->allowed_sets.out_of_memory || describer->fits->out_of_memory
		               ? OUTCOME_NO_MEMORY
		               : OUTCOME_OK;
	}
	candidate->fit = fit;
	candidate->promised_count = note && note->job_id == job->job_id ? note->promised_count : 0;
	candidate->left_held_array =
		note && note->job_id != job->job_id && note->first_held_seconds > 0;
	if (model_job(describer, candidate, fit, job, &model) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	return add_waiting(queue, candidate, job, model);
}

/* How many jobs the last pass found behind a blocked one, ahead of this one in its partition. It is
 * 0 for a job that needs a look for any other reason.
 */
static size_t depth_behind_blocked(struct describer *describer, const struct candidate *candidate,
                                   const job_record_t *job)
{
	const uint64_t key = (uintptr_t)job->part_ptr;
	bitstr_t *nodes = job->part_ptr->node_bitmap;

	if (describer->queue->entries[candidate->first_entry].next != QUEUE_END || job->resv_name ||
	    (job->state_reason != WAIT_PRIORITY && job->state_reason != WAIT_NO_REASON) ||
	    !describer->closed || !nodes || !bit_super_set(nodes, describer->closed))
		return 0;

	const size_t seen = idmap_get(&describer->depth_by_partition, key);
	const size_t depth = seen == IDMAP_NONE ? 0 : seen;

	if (job->state_reason == WAIT_PRIORITY || depth == MOST_JOBS_BEHIND_BLOCKED)
		(void)idmap_put(&describer->depth_by_partition, key, depth + 1);
	return depth;
}

enum outcome describe(struct describer *describer, struct candidate *candidate)
{
	const struct queue *queue = describer->queue;
	job_record_t *job = admission_find_pending(candidate->job_id);

	if (!job)
		return OUTCOME_OK;

	const size_t depth = depth_behind_blocked(describer, candidate, job);

	if (depth >= MOST_JOBS_BEHIND_BLOCKED) {
		candidate->handling =
			depth == MOST_JOBS_BEHIND_BLOCKED ? HANDLING_TOO_DEEP : HANDLING_NONE;
		reason_set_behind_others(job);
		return OUTCOME_OK;
	}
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
	held_usage_clear(&describer->usage);
	idmap_release(&describer->may_preempt);
	idmap_release(&describer->depth_by_partition);
}
