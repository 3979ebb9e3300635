/* planning.h - one pass that places jobs for energy */

#ifndef PLUGIN_PLANNING_H
#define PLUGIN_PLANNING_H

#include "plugin/engine.h"

/* How a pass, or a stage of one, ends. Each lets go of the locks. */
enum stage {
	STAGE_DONE,
	STAGE_NO_MEMORY,
	STAGE_OVERTAKEN, /* by a reconfigure, a change of nodes, or shutdown */
};

/* Needs an energy.conf. Replaces the engine's snapshot, and leaves none without memory. */
enum stage planning_run(struct engine *engine, struct locks *locks, struct follow_up *follow_up);

/* Drops the snapshot, and all that was worked out from the nodes and energy.conf. */
void planning_forget(struct engine *engine);

#endif
