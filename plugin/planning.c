/* planning.c - the stages of a planned pass: copy the allocations, read the queue, decide, apply */

#include "plugin/planning.h"

#include <math.h>
#include <stdlib.h>

#include "plugin/apply/dispatch.h"
#include "plugin/apply/fallback.h"
#include "plugin/apply/held_jobs.h"
#include "plugin/apply/mask_pending.h"
#include "plugin/slurm/clock.h"
#include "plugin/snapshot/waiting_jobs.h"

static const double RETRY_SECONDS = 1;

/* From this length on, Slurm's building of the queue outlasts a spell, and cannot be cut short. */
static const size_t LONG_QUEUE_ENTRIES = 2000;

static void snapshot_clear(struct snapshot *snapshot)
{
	queue_destroy(snapshot->queue);
	allocations_destroy(snapshot->allocations);
	*snapshot = (struct snapshot){ 0 };
}

void planning_forget(struct planning *planning)
{
	snapshot_clear(&planning->snapshot);
	FREE_NULL_BITMAP(planning->closed);
	decider_destroy(planning->decider);
	inventory_destroy(planning->inventory);
	planning->decider = NULL;
	planning->inventory = NULL;
	fits_clear(&planning->fits);
	masks_clear(&planning->masks);
}

static void warn_of_unlisted(const struct inventory *inventory)
{
	if (bit_ffs(inventory->unlisted) < 0)
		return;

	char *names = bitmap2node_name(inventory->unlisted);

	info(LOG_PREFIX "warning: energy.conf does not cover %s, which will be used last; "
	                "name them, or add an entry with names = \"DEFAULT\"",
	     names);
	xfree(names);
}

static bool know_nodes(struct planning *planning, const struct energy_conf *conf, uint64_t epoch)
{
	if (planning->inventory && inventory_is_current(planning->inventory, epoch))
		return true;
	planning_forget(planning);
	planning->inventory = inventory_create(conf, epoch);
	planning->decider = decider_create(&conf->policy);
	if (planning->inventory && planning->decider) {
		decider_restore(planning->decider, planning->history.decider);
		warn_of_unlisted(planning->inventory);
		return true;
	}
	planning_forget(planning);
	return false;
}

static enum stage copy_allocations(struct planning *planning, const struct energy_conf *conf,
                                   struct locks *locks)
{
	struct snapshot *snapshot = &planning->snapshot;

	if (!planning->history.runtimes && !(planning->history.runtimes = runtimes_create()))
		return STAGE_NO_MEMORY;
	if (!locks_take(locks, LOCKS_READ))
		return STAGE_OVERTAKEN;
	planning->parameters = sched_params_read();
	masks_enter_epoch(&planning->masks, locks->epoch);
	if (know_nodes(planning, conf, locks->epoch))
		snapshot->allocations = allocations_copy(planning->inventory, &planning->history);
	if (!planning->parameters.main_loop_off ||
	    (snapshot->allocations && !snapshot->allocations->jobs_pending))
		fence_set_rooms(planning->fence, NULL);
	locks_release(locks);
	snapshot->inventory = planning->inventory;
	return snapshot->allocations ? STAGE_DONE : STAGE_NO_MEMORY;
}

static enum stage read_queue(struct planning *planning, const struct energy_conf *conf,
                             struct locks *locks)
{
	if (!locks_resume(locks))
		return STAGE_OVERTAKEN;

	struct queue *queue = planning->snapshot.queue = queue_take(planning->inventory, locks);

	if (!locks->held)
		return STAGE_OVERTAKEN;
	locks_release(locks);
	if (!queue)
		return STAGE_NO_MEMORY;
	queue_group(queue);

	struct describer describer = {
		.conf = conf,
		.queue = queue,
		.masks = &planning->masks,
		.fits = &planning->fits,
		.history = &planning->history,
		.now_seconds = wall_seconds(),
		.closed = planning->closed,
	};
	enum stage stage = locks_resume(locks) ? STAGE_DONE : STAGE_OVERTAKEN;

	if (stage == STAGE_DONE)
		fits_begin_pass(&planning->fits);
	for (size_t i = 0; stage == STAGE_DONE && i < queue->candidate_count; i++) {
		if (!locks_breathe(locks))
			stage = STAGE_OVERTAKEN;
		else if (describe(&describer, &queue->candidates[i]) != OUTCOME_OK)
			stage = STAGE_NO_MEMORY;
	}
	locks_release(locks);
	describer_clear(&describer);
	return stage;
}

static void log_batch(const struct inventory *inventory, const struct batch_summary *batch)
{
	char *names = inventory_name_set(inventory, batch->working_set);

	info(LOG_PREFIX "batch of %zu job%s: working set %s, modelled energy %.0f J (%.3f kWh) "
	                "over %.0f s",
	     batch->job_count, batch->job_count == 1 ? "" : "s", names[0] ? names : "(none yet)",
	     batch->energy_joules, batch->energy_joules / 3.6e6, batch->makespan_seconds);
	xfree(names);
}

static enum stage make_decision(struct planning *planning)
{
	struct snapshot *snapshot = &planning->snapshot;
	const struct queue *queue = snapshot->queue;

	decider_set_series(planning->decider, planning->series);
	snapshot->decision = decide(planning->decider, snapshot->allocations->occupancy,
	                            queue->waiting, queue->waiting_count, wall_seconds());
	if (!snapshot->decision)
		return STAGE_NO_MEMORY;
	planning->history.decider = decider_recall(planning->decider);
	for (size_t i = 0; i < queue->candidate_count; i++) {
		struct candidate *candidate = &queue->candidates[i];

		if (candidate->waiting_count &&
		    decider_found_changed(planning->decider,
		                          &queue->waiting[candidate->first_waiting]))
			candidate->promised_count = 0;
	}

	const struct batch_summary *batch = decider_sum_up_batch(planning->decider);

	if (batch)
		log_batch(planning->inventory, batch);
	return STAGE_DONE;
}

static bool has_long_queue(const struct snapshot *snapshot)
{
	return snapshot->queue->entry_count >= LONG_QUEUE_ENTRIES;
}

/* With no room there is no hold, so a job that comes or changes needs neither start nor mask. */
static bool is_saturated(const struct snapshot *snapshot)
{
	return snapshot->allocations->is_full && has_long_queue(snapshot);
}

static double seconds_until_next_pass(const struct application *application)
{
	if (application->stale)
		return 0;
	if (application->order->cut_short || application->room_unused)
		return RETRY_SECONDS;
	return has_long_queue(application->snapshot) ? PACER_LONG_REVIEW_SECONDS
	                                             : PACER_REVIEW_SECONDS;
}

static enum stage apply(struct planning *planning, const struct energy_conf *conf,
                        struct locks *locks, struct follow_up *follow_up)
{
	const struct snapshot *snapshot = &planning->snapshot;
	struct queue_order order;
	struct application application = {
		.locks = locks,
		.order = &order,
		.snapshot = snapshot,
		.decider = planning->decider,
		.history = &planning->history,
		.policy = &conf->policy,
		.actions = calloc(snapshot->queue->waiting_count + 1, sizeof(enum action)),
		.patient = !planning->replanning,
	};

	if (!application.actions)
		return STAGE_NO_MEMORY;
	if (!locks_resume(locks)) {
		free(application.actions);
		return STAGE_OVERTAKEN;
	}
	sched_params_deepen(&planning->parameters, &planning->deep_pass_seconds);
	queue_order_open(&order, &planning->masks, &planning->parameters,
	                 planning->parameters.backfill_interval_seconds >= 0);
	held_jobs_open(&application.held);

	const bool finished = dispatch_run(&application) && mask_pending_jobs(&application);

	if (finished) {
		fence_set_rooms(planning->fence, application.held.rooms);
		planning->fence->epoch = locks->epoch;
	}
	locks_end_pass(locks, &planning->job_fingerprint);
	FREE_NULL_BITMAP(planning->closed);
	planning->closed = bit_copy(order.closed);
	held_jobs_close(&application.held);
	queue_order_close(&order);
	free(application.actions);
	planning->replanning = application.stale;
	follow_up->start_count = (uint32_t)order.starts;
	follow_up->jobs_put_off = application.stale || order.awaits_victims;
	follow_up->nodes_completing |= order.awaits_victims;
	follow_up->delay_seconds = seconds_until_next_pass(&application);
	follow_up->saturated = is_saturated(snapshot);
	follow_up->long_queue = has_long_queue(snapshot);
	follow_up->holds_jobs = application.holds_jobs;
	/* Some jobs are eligible for backfill alone, and so are not in our queue. */
	follow_up->backfill_idle &=
		!application.left_to_backfill &&
		snapshot->allocations->ready_count <= snapshot->queue->candidate_count;
	return finished ? STAGE_DONE : STAGE_OVERTAKEN;
}

/* Slurm's own loop would put a masked job on hold, so while that is on no job is touched. */
static enum stage only_watch(struct planning *planning, struct locks *locks,
                             struct follow_up *follow_up)
{
	*follow_up = (struct follow_up){ .delay_seconds = INFINITY, .watch_nodes = true };
	if (!planning->snapshot.allocations->masks_left)
		return STAGE_DONE;
	if (!locks_resume(locks))
		return STAGE_OVERTAKEN;
	masks_lift_all(&planning->masks);
	locks_end_pass(locks, &planning->job_fingerprint);
	queue_job_scheduler();
	return STAGE_DONE;
}

static enum stage run_stages(struct planning *planning, const struct energy_conf *conf,
                             struct locks *locks, struct follow_up *follow_up)
{
	enum stage stage = copy_allocations(planning, conf, locks);

	if (stage != STAGE_DONE)
		return stage;

	const struct snapshot *snapshot = &planning->snapshot;
	const struct allocations *allocations = snapshot->allocations;

	*follow_up = (struct follow_up){
		.delay_seconds = INFINITY,
		.watch_nodes = bit_ffs(planning->inventory->may_sleep) >= 0 ||
		               allocations->nodes_planned ||
		               nodeset_count(allocations->usable) < allocations->usable->node_count,
		.backfill_idle = !allocations->nodes_planned,
		.jobs_pending = allocations->jobs_pending,
		.nodes_completing = allocations->jobs_pending && allocations->nodes_completing,
	};
	if (!planning->parameters.main_loop_off)
		return only_watch(planning, locks, follow_up);
	if (!allocations->jobs_pending && !allocations->masks_left)
		return STAGE_DONE;
	if ((stage = read_queue(planning, conf, locks)) != STAGE_DONE ||
	    (stage = make_decision(planning)) != STAGE_DONE ||
	    (stage = apply(planning, conf, locks, follow_up)) != STAGE_DONE)
		return stage;

	const double next_seconds =
		fmin(snapshot->decision->next_call_seconds, allocations->next_begin_seconds);

	follow_up->delay_seconds = fmin(follow_up->delay_seconds, next_seconds - wall_seconds());
	return STAGE_DONE;
}

enum stage planning_run(struct planning *planning, const struct energy_conf *conf,
                        struct locks *locks, struct follow_up *follow_up)
{
	snapshot_clear(&planning->snapshot);

	const enum stage stage = run_stages(planning, conf, locks, follow_up);

	if (stage != STAGE_DONE)
		locks_end_pass(locks, &planning->job_fingerprint);
	if (stage == STAGE_NO_MEMORY)
		snapshot_clear(&planning->snapshot);
	return stage;
}

struct follow_up planning_fall_back(struct planning *planning, struct locks *locks)
{
	struct follow_up follow_up = { .delay_seconds = PACER_REVIEW_SECONDS, .watch_nodes = true };

	fence_set_rooms(planning->fence, NULL);
	if (!locks_take(locks, LOCKS_WRITE))
		return follow_up;
	planning->parameters = sched_params_read();
	sched_params_deepen(&planning->parameters, &planning->deep_pass_seconds);
	masks_enter_epoch(&planning->masks, locks->epoch);
	if (planning->parameters.main_loop_off)
		follow_up.start_count = fallback_schedule(&planning->masks, &planning->parameters);
	else
		masks_lift_all(&planning->masks);
	follow_up.nodes_completing = bit_ffs(cg_node_bitmap) >= 0;
	locks_end_pass(locks, &planning->job_fingerprint);
	return follow_up;
}

void planning_clear(struct planning *planning)
{
	planning_forget(planning);
	runtimes_destroy(planning->history.runtimes);
	hold_history_clear(&planning->history.holds);
	free(planning->history.comments.job_ids);
	*planning = (struct planning){ 0 };
}
