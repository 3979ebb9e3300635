/* engine.c - the engine's modes: planning where it can, and starting jobs in any case */

#include "plugin/engine.h"

#include <math.h>

#include "plugin/slurm/clock.h"

static enum plugin_mode usual_mode(const struct engine *engine)
{
	if (!engine->planning.parameters.main_loop_off)
		return MODE_MAIN_LOOP_ON;
	return engine->loaded.conf ? MODE_PLANNING : MODE_NO_CONF;
}

static void set_short_of_memory(struct engine *engine, bool is_short)
{
	if (is_short && engine->mode != MODE_NO_MEMORY)
		error(LOG_PREFIX
		      "out of memory; jobs run with no energy preference until there is more");
	else if (!is_short && engine->mode == MODE_NO_MEMORY)
		info(LOG_PREFIX "planning again");
	engine->mode = is_short ? MODE_NO_MEMORY : usual_mode(engine);
}

static void count_pass(struct pass_statistics *statistics, double seconds, double lock_seconds)
{
	statistics->count++;
	statistics->total_seconds += seconds;
	statistics->last_seconds = seconds;
	statistics->longest_seconds = fmax(statistics->longest_seconds, seconds);
	statistics->longest_lock_seconds = fmax(statistics->longest_lock_seconds, lock_seconds);
}

static void count_holds(struct hold_totals *totals, const struct hold_totals *added)
{
	totals->job_count += added->job_count;
	totals->total_seconds += added->total_seconds;
	totals->longest_seconds = fmax(totals->longest_seconds, added->longest_seconds);
	totals->saved_joules += added->saved_joules;
	totals->lost_joules += added->lost_joules;
}

/* energy.conf cannot be refused for this, as it is Slurm that counts the GPUs. */
static void check_gpus(struct engine *engine, const struct inventory *inventory)
{
	uint32_t logged_entry = ENTRY_UNLISTED;
	struct conf_error refusal;

	if (inventory->signature == engine->checked_signature)
		return;
	engine->checked_signature = inventory->signature;
	for (size_t node = 0; node < inventory->cluster.node_count; node++) {
		const uint32_t entry = inventory->nodes[node].entry;
		const uint32_t gpus = cluster_class_of(&inventory->cluster, node)->gpus;

		if (entry == ENTRY_UNLISTED || entry == logged_entry ||
		    energy_conf_check_gpus(engine->loaded.conf, entry, gpus, &refusal))
			continue;
		error(LOG_PREFIX "%s; no node is counted above working_watts", refusal.text);
		logged_entry = entry;
	}
}

static enum stage plan_and_meter(struct engine *engine, struct locks *locks,
                                 struct follow_up *follow_up)
{
	const struct energy_conf *conf = engine->loaded.conf;
	struct snapshot *snapshot = &engine->planning.snapshot;

	engine->planning.series = series_watch_for(engine->watches, conf);

	const enum stage stage = planning_run(&engine->planning, conf, locks, follow_up);

	if (!snapshot->allocations)
		return stage;
	count_holds(&engine->totals.holds, &snapshot->allocations->holds);
	check_gpus(engine, snapshot->inventory);
	meter_count(&engine->totals.meter, engine->watches);
	return meter_set_watts(&engine->totals.meter, conf, snapshot) == OUTCOME_OK
	               ? stage
	               : STAGE_NO_MEMORY;
}

/* Only a pass reads the energy counters, and with no job pending nothing else calls for one. */
static void keep_measuring(struct follow_up *follow_up)
{
	const double poll_seconds = PEEK(slurm_conf.acct_gather_node_freq);

	if (poll_seconds > 0 && !follow_up->jobs_pending)
		follow_up->delay_seconds = fmin(follow_up->delay_seconds, poll_seconds);
}

struct follow_up engine_pass(struct engine *engine)
{
	const double began_seconds = steady_seconds();
	struct locks locks = { .fence = engine->planning.fence };
	struct follow_up follow_up = { 0 };

	if (engine->loaded.conf) {
		const enum stage stage = plan_and_meter(engine, &locks, &follow_up);

		keep_measuring(&follow_up);
		if (engine->planning.history.comments.count)
			follow_up.delay_seconds =
				fmin(follow_up.delay_seconds, STORED_COMMENT_RETRY_SECONDS);
		follow_up.jobs_put_off |= stage == STAGE_OVERTAKEN;
		if (stage == STAGE_OVERTAKEN)
			follow_up.delay_seconds = 0;
		else
			set_short_of_memory(engine, stage == STAGE_NO_MEMORY);
	}
	if (!engine->loaded.conf || engine->mode == MODE_NO_MEMORY) {
		meter_count(&engine->totals.meter, engine->watches);
		meter_pause(&engine->totals.meter);
		follow_up = planning_fall_back(&engine->planning, &locks);
	}
	if (locks.longest_write_seconds > 0)
		count_pass(&engine->statistics, steady_seconds() - began_seconds,
		           locks.longest_write_seconds);
	return follow_up;
}

bool engine_configure(struct engine *engine)
{
	struct locks locks = { 0 };

	if (!locks_take(&locks, LOCKS_READ))
		return false;
	loaded_conf_locate(&engine->loaded);
	engine->planning.parameters = sched_params_read();
	locks_release(&locks);

	if (engine->planning.parameters.main_loop_off &&
	    engine->planning.parameters.implies_hetjob_prio)
		sched_params_spell_out();
	if (loaded_conf_load(&engine->loaded))
		planning_forget(&engine->planning);
	engine->checked_signature = 0;
	meter_count(&engine->totals.meter, engine->watches);
	for (enum series_kind kind = 0; kind < SERIES_KINDS; kind++)
		series_watch_follow(&engine->watches[kind], kind, &engine->loaded);
	engine->mode = usual_mode(engine);
	if (engine->mode == MODE_MAIN_LOOP_ON)
		info(LOG_PREFIX
		     "watching: Slurm's main loop is on, so no job is touched; to act, add "
		     "sched_interval=-1 to SchedulerParameters in slurm.conf and run "
		     "`scontrol reconfigure`");
	return true;
}

bool engine_watch_series(struct engine *engine)
{
	bool changed = false;

	for (enum series_kind kind = 0; kind < SERIES_KINDS; kind++) {
		struct series_watch *watch = &engine->watches[kind];

		if (watch->reading) /* it may replace the series */
			meter_count(&engine->totals.meter, engine->watches);
		changed |= series_watch_tick(watch, engine->loaded.conf);
	}
	return changed;
}

struct subject engine_subject(struct engine *engine)
{
	meter_count(&engine->totals.meter, engine->watches);
	return (struct subject){
		.mode = engine->mode,
		.loaded = &engine->loaded,
		.watches = engine->watches,
		.snapshot = &engine->planning.snapshot,
		.totals = &engine->totals,
		.statistics = &engine->statistics,
	};
}

void engine_clear(struct engine *engine)
{
	planning_clear(&engine->planning);
	loaded_conf_clear(&engine->loaded);
	for (enum series_kind kind = 0; kind < SERIES_KINDS; kind++)
		series_watch_clear(&engine->watches[kind]);
	meter_clear(&engine->totals.meter);
	*engine = (struct engine){ 0 };
}
