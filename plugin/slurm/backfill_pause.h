/* backfill_pause.h - keeps backfill asleep while there is no job for it
 *
 * An idle backfill looks for work every second, and could take the first job of a batch before the
 * agent has seen it. It skips its cycles while slurmctld's scheduling_disabled is set, which
 * nothing else heeds but the main loop, and that is off.
 */

#ifndef PLUGIN_SLURM_BACKFILL_PAUSE_H
#define PLUGIN_SLURM_BACKFILL_PAUSE_H

#include <stdbool.h>

/* Start it zeroed, and use it from one thread. */
struct backfill_pause {
	bool in_force;
	double due_seconds; /* 0 while backfill has work */
};

/* Says that backfill has nothing to do. The pause begins at this call or a later one. */
void backfill_pause_request(struct backfill_pause *pause, long backfill_interval_seconds);

void backfill_pause_end(struct backfill_pause *pause);

/* Whether Slurm itself has disabled scheduling, as it does in an inactive federation member. */
bool backfill_pause_is_slurms(const struct backfill_pause *pause);

#endif
