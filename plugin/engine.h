/* engine.h - what the plugin knows while its controller is active */

#ifndef PLUGIN_ENGINE_H
#define PLUGIN_ENGINE_H

#include "plugin/planning.h"
#include "plugin/report/subject.h"

/* Start it zeroed, and use it from one thread. */
struct engine {
	enum plugin_mode mode;
	struct loaded_conf loaded;
	struct series_watch watches[SERIES_KINDS];
	struct planning planning;
	struct totals totals;
	struct pass_statistics statistics;
	uint64_t checked_signature; /* of the inventory whose GPUs were last checked */
};

/* Reads slurm.conf's settings and energy.conf. False if the controller is no longer active. */
bool engine_configure(struct engine *engine);

/* Keeps up with the series' files, without waiting for them. Returns whether a series has changed,
 * after which a pass is due.
 */
bool engine_watch_series(struct engine *engine);

/* Snapshot, decide, apply. Whatever fails, jobs still run. */
struct follow_up engine_pass(struct engine *engine);

/* Brings the meter up to date, and gives what is reported on. */
struct subject engine_subject(struct engine *engine);

void engine_clear(struct engine *engine);

#endif
