/* engine.c - the engine's modes: planning where it can, and starting jobs in any case */

#include "plugin/engine.h"

#include <math.h>

#include "plugin/slurm/clock.h"

static void set_short_of_memory(struct engine *engine, bool is_short)
{
	if (is_short && engine->mode != ENGINE_NO_MEMORY)
		error(LOG_PREFIX
		      "out of memory; jobs run with no energy preference until there is more");
	else if (!is_short && engine->mode == ENGINE_NO_MEMORY)
		info(LOG_PREFIX "planning again");
	engine->mode = is_short ? ENGINE_NO_MEMORY : ENGINE_PLANNING;
}

static void count_pass(struct pass_statistics *statistics, double seconds, double lock_seconds)
{
	statistics->count++;
	statistics->total_seconds += seconds;
	statistics->last_seconds = seconds;
	statistics->longest_seconds = fmax(statistics->longest_seconds, seconds);
	statistics->longest_lock_seconds = fmax(statistics->longest_lock_seconds, lock_seconds);
}

static enum stage plan_and_meter(struct engine *engine, struct locks *locks,
                                 struct follow_up *follow_up)
{
	const struct energy_conf *conf = engine->loaded.conf;
	const struct snapshot *snapshot = &engine->planning.snapshot;
	const enum stage stage = planning_run(&engine->planning, conf, locks, follow_up);

	if (snapshot->allocations &&
	    meter_set_watts(&engine->meter, conf, snapshot->inventory,
	                    snapshot->allocations->node_watts) != OUTCOME_OK)
		return STAGE_NO_MEMORY;
	return stage;
}

struct follow_up engine_pass(struct engine *engine)
{
	const double began_seconds = steady_seconds();
	struct locks locks = { 0 };
	struct follow_up follow_up = { 0 };

	if (engine->mode == ENGINE_PLANNING || engine->mode == ENGINE_NO_MEMORY) {
		const enum stage stage = plan_and_meter(engine, &locks, &follow_up);

		if (stage == STAGE_OVERTAKEN)
			follow_up.delay_seconds = 0;
		else
			set_short_of_memory(engine, stage == STAGE_NO_MEMORY);
	}
	if (engine->mode != ENGINE_PLANNING) {
		meter_pause(&engine->meter);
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

	if (loaded_conf_load(&engine->loaded) || !engine->planning.parameters.main_loop_off)
		planning_forget(&engine->planning);
	engine->mode = engine->loaded.conf ? ENGINE_PLANNING : ENGINE_NO_CONF;
	if (!engine->planning.parameters.main_loop_off) {
		engine->mode = ENGINE_MAIN_LOOP_ON;
		error(LOG_PREFIX "Slurm's main scheduling loop is on, so jobs run with no energy "
		                 "preference; add sched_interval=-1 to SchedulerParameters in "
		                 "slurm.conf and run `scontrol reconfigure`");
	}
	return true;
}

void engine_clear(struct engine *engine)
{
	planning_clear(&engine->planning);
	loaded_conf_clear(&engine->loaded);
	meter_clear(&engine->meter);
	*engine = (struct engine){ 0 };
}
