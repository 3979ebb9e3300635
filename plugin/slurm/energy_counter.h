/* energy_counter.h - the power that Slurm's energy counters measure */

#ifndef PLUGIN_SLURM_ENERGY_COUNTER_H
#define PLUGIN_SLURM_ENERGY_COUNTER_H

#include "plugin/slurm/compat.h"

/* A node's last reading, or NAN if it has none that is fresh. Call it under Slurm's locks. */
double counter_watts(const node_record_t *node, double now_seconds);

#endif
