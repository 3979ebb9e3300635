/* agent.c - the plugin's thread, which takes the place of Slurm's main scheduling loop */

#include "plugin/slurm/compat.h"

#include "plugin/agent.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "plugin/engine.h"
#include "plugin/report/publisher.h"
#include "plugin/report/saved_totals.h"
#include "plugin/saved_history.h"
#include "plugin/slurm/backfill_lock.h"
#include "plugin/slurm/backfill_pause.h"
#include "plugin/slurm/clock.h"
#include "plugin/slurm/completing.h"

/* A tick only reads a few counters. */
static const double TICK_SECONDS = 0.005;
static const double STANDBY_TICK_SECONDS = 0.05;

/* Shared with slurmctld's threads, and freed by the agent's own once it sees `stopping`. */
struct agent {
	pthread_t thread;
	enum agent_news news;
	atomic_bool reconfigured;
	atomic_bool stopping;
};

/* One term of this slurmctld as the active controller. */
struct term {
	struct engine engine;
	struct pacer pacer;
	struct backfill_lock backfill_lock;
	struct backfill_pause pause;
	struct publisher publisher;
	struct saved_history saved;
	time_t conf_stamp;
};

/* The stamp counts whole seconds, so it is acted on only once its second is over. */
static bool was_reconfigured(struct agent *agent, struct term *term)
{
	if (agent->news == AGENT_IS_TOLD)
		return atomic_exchange(&agent->reconfigured, false);

	const time_t stamp = PEEK(slurm_conf.last_update);

	if (stamp == term->conf_stamp || stamp == time(NULL))
		return false;
	term->conf_stamp = stamp;
	return true;
}

static bool may_schedule(const struct backfill_pause *pause)
{
	return controller_is_active() && !backfill_pause_is_slurms(pause);
}

static void run_pass(struct term *term)
{
	if (term->pacer.follow_up.jobs_pending)
		completing_await_nodes();
	pacer_begin(&term->pacer);
	pacer_end(&term->pacer, engine_pass(&term->engine));
	term->publisher.outdated = term->saved.outdated = true;
}

static void publish(struct term *term)
{
	if (!publisher_is_due(&term->publisher))
		return;

	const struct subject subject = engine_subject(&term->engine);

	publisher_start(&term->publisher, &subject);
}

static void publish_stop(struct term *term)
{
	struct subject subject = engine_subject(&term->engine);

	subject.mode = MODE_STOPPED;
	publisher_finish(&term->publisher, &subject);
}

/* While there are rooms it is always shut out, as that keeps the fence down. */
static bool must_shut_out_backfill(const struct term *term, bool unmasked)
{
	const struct planning *planning = &term->engine.planning;

	return planning->fence->rooms ||
	       ((unmasked || !term->pause.in_force) &&
	        backfill_may_begin(planning->parameters.backfill_interval_seconds));
}

/* No one may wait on our disk, so backfill is let in. First the held jobs get their masks back. */
static bool reconfigure(struct term *term)
{
	if (term->engine.planning.fence->rooms)
		run_pass(term);
	backfill_lock_release(&term->backfill_lock);
	return engine_configure(&term->engine);
}

static void tick(struct agent *agent, struct term *term)
{
	const bool reconfigured = was_reconfigured(agent, term);

	if (reconfigured && !reconfigure(term))
		return;

	pacer_watch_backfill(&term->pacer);

	const bool series_changed = engine_watch_series(&term->engine);
	const bool planning = term->engine.mode == MODE_PLANNING;
	/* A reconfigure wipes every mask. */
	const bool unmasked =
		planning && (reconfigured || pacer_queue_may_have_changed(&term->pacer));

	if (unmasked)
		backfill_lock_note_change(&term->backfill_lock);
	if (planning && must_shut_out_backfill(term, unmasked))
		backfill_lock_take(&term->backfill_lock);

	const bool due = reconfigured || series_changed || pacer_is_due(&term->pacer);

	if (due)
		run_pass(term);
	if (due && pacer_has_new_jobs(&term->pacer))
		backfill_lock_note_change(&term->backfill_lock);
	if (due || !unmasked)
		backfill_lock_relax(&term->backfill_lock, term->pacer.follow_up.jobs_put_off);
	if (term->pacer.follow_up.backfill_idle)
		backfill_pause_request(&term->pause,
		                       term->engine.planning.parameters.backfill_interval_seconds);
	else
		backfill_pause_end(&term->pause);
	publish(term);
	saved_history_tick(&term->saved, &term->engine.planning.history);
}

/* A reconfigure in the very second of the stamp would not move it. */
static void take_conf_stamp(const struct agent *agent, struct term *term)
{
	while (agent->news == AGENT_WATCHES && compat_reconfigures_in_place() &&
	       PEEK(slurm_conf.last_update) == time(NULL))
		nap(TICK_SECONDS);
	term->conf_stamp = PEEK(slurm_conf.last_update);
}

static void serve(struct agent *agent, struct fence *fence)
{
	struct term term = { .engine.planning.fence = fence, .backfill_lock.fence = fence };

	take_conf_stamp(agent, &term);
	atomic_store(&agent->reconfigured, false);
	if (!engine_configure(&term.engine))
		return;
	saved_totals_restore(term.engine.loaded.state_path, &term.engine.totals);
	saved_history_restore(&term.saved, term.engine.loaded.state_path,
	                      &term.engine.planning.history);
	if (term.engine.mode == MODE_PLANNING)
		backfill_lock_take(&term.backfill_lock);
	run_pass(&term);
	while (may_schedule(&term.pause) && !atomic_load(&agent->stopping)) {
		tick(agent, &term);
		nap(TICK_SECONDS);
	}
	fence_set_rooms(fence, NULL);
	backfill_lock_release(&term.backfill_lock);
	backfill_pause_end(&term.pause);
	saved_history_finish(&term.saved, &term.engine.planning.history);
	publish_stop(&term);
	engine_clear(&term.engine);
}

/* Masks are never saved, but the reasons that go with them are. */
static void leave_no_trace(struct fence *fence)
{
	struct locks locks = { .fence = fence };
	struct masks masks = { 0 };

	if (!locks_take_to_leave(&locks))
		return;
	masks_lift_all(&masks);
	locks_release(&locks);
	masks_clear(&masks);
	schedule_job_save();
}

static void *run(void *argument)
{
	struct agent *agent = argument;
	struct fence fence = { 0 };

	pthread_setname_np(pthread_self(), "energy");
	while (!atomic_load(&agent->stopping)) {
		if (may_schedule(&(struct backfill_pause){ 0 }))
			serve(agent, &fence);
		else
			nap(STANDBY_TICK_SECONDS);
	}
	leave_no_trace(&fence);
	fence_clear(&fence);
	free(agent);
	return NULL;
}

struct agent *agent_start(enum agent_news news)
{
	struct agent *agent = calloc(1, sizeof(*agent));

	if (agent) {
		agent->news = news;
		if (pthread_create(&agent->thread, NULL, run, agent) == 0)
			return agent;
	}
	error(LOG_PREFIX "cannot start a thread; only backfill will start jobs");
	free(agent);
	return NULL;
}

void agent_reconfigure(struct agent *agent)
{
	if (agent)
		atomic_store(&agent->reconfigured, true);
}

void agent_stop(struct agent *agent, int patience_seconds)
{
	if (!agent)
		return;

	const pthread_t thread = agent->thread;
	struct timespec deadline = { 0 };

	clock_gettime(CLOCK_REALTIME, &deadline);
	deadline.tv_sec += patience_seconds;
	atomic_store(&agent->stopping, true);
	/* The plugin is linked with -z nodelete, so a thread left behind keeps its code. */
	if (pthread_timedjoin_np(thread, NULL, &deadline) != 0)
		pthread_detach(thread);
}
