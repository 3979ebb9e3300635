/* engine.c - the engine's modes: planning where it can, and starting jobs in any case */

#include "plugin/engine.h"

#include <math.h>

#include "plugin/apply/fallback.h"
#include "plugin/planning.h"
#include "plugin/slurm/clock.h"

static struct follow_up fall_back(struct engine *engine, struct locks *locks)
{
	struct follow_up follow_up = { .delay_seconds = PACER_REVIEW_SECONDS, .watch_nodes = true };

	meter_pause(&engine->meter);
	if (!locks_take(locks, LOCKS_WRITE))
		return follow_up;
	engine->parameters = sched_params_read();
	sched_params_deepen(&engine->parameters, &engine->deep_pass_seconds);
	masks_enter_epoch(&engine->masks, locks->epoch);
	if (engine->parameters.main_loop_off)
		fallback_schedule(&engine->masks, &engine->parameters);
	else
		masks_lift_all(&engine->masks);
	follow_up.nodes_completing = bit_ffs(cg_node_bitmap) >= 0;
	locks_release(locks);
	return follow_up;
}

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

struct follow_up engine_pass(struct engine *engine)
{
	const double began_seconds = steady_seconds();
	struct locks locks = { 0 };
	struct follow_up follow_up = { 0 };

	if (engine->mode == ENGINE_PLANNING || engine->mode == ENGINE_NO_MEMORY) {
		const enum stage stage = planning_run(engine, &locks, &follow_up);

		if (stage == STAGE_OVERTAKEN)
			follow_up.delay_seconds = 0;
		else
			set_short_of_memory(engine, stage == STAGE_NO_MEMORY);
	}
	if (engine->mode != ENGINE_PLANNING)
		follow_up = fall_back(engine, &locks);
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
	engine->parameters = sched_params_read();
	locks_release(&locks);

	if (loaded_conf_load(&engine->loaded) || !engine->parameters.main_loop_off)
		planning_forget(engine);
	engine->mode = engine->loaded.conf ? ENGINE_PLANNING : ENGINE_NO_CONF;
	if (!engine->parameters.main_loop_off) {
		engine->mode = ENGINE_MAIN_LOOP_ON;
		error(LOG_PREFIX "Slurm's main scheduling loop is on, so jobs run with no energy "
		                 "preference; add sched_interval=-1 to SchedulerParameters in "
		                 "slurm.conf and run `scontrol reconfigure`");
	}
	return true;
}

void engine_clear(struct engine *engine)
{
	planning_forget(engine);
	loaded_conf_clear(&engine->loaded);
	runtimes_destroy(engine->history.runtimes);
	meter_clear(&engine->meter);
	*engine = (struct engine){ 0 };
}
