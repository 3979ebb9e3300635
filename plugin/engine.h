/* engine.h - what the plugin knows while its controller is active */

#ifndef PLUGIN_ENGINE_H
#define PLUGIN_ENGINE_H

#include "plugin/files/loaded_conf.h"
#include "plugin/planning.h"
#include "plugin/report/meter.h"

enum engine_mode {
	ENGINE_PLANNING,
	ENGINE_NO_CONF,      /* jobs start with no energy preference */
	ENGINE_NO_MEMORY,    /* likewise, until a pass succeeds */
	ENGINE_MAIN_LOOP_ON, /* Slurm's own loop would hold a masked job, so we touch nothing */
};

/* Since slurmctld started. A pass that finds no job pending does not count. */
struct pass_statistics {
	uint64_t count;
	double total_seconds;
	double last_seconds;
	double longest_seconds;
	double longest_lock_seconds;
};

/* Start it zeroed, and use it from one thread. */
struct engine {
	enum engine_mode mode;
	struct loaded_conf loaded;
	struct planning planning;
	struct meter meter;
	struct pass_statistics statistics;
};

/* Reads slurm.conf's settings and energy.conf. False if the controller is no longer active. */
bool engine_configure(struct engine *engine);

/* Snapshot, decide, apply. Whatever fails, jobs still run. */
struct follow_up engine_pass(struct engine *engine);

void engine_clear(struct engine *engine);

#endif
