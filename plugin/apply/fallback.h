/* fallback.h - scheduling with no energy preference, for when there can be no plan */

#ifndef PLUGIN_APPLY_FALLBACK_H
#define PLUGIN_APPLY_FALLBACK_H

#include "plugin/slurm/mask.h"
#include "plugin/slurm/sched_params.h"

/* Lifts all masks and starts jobs as Slurm's main scheduler would, taking no memory of our own.
 * Call it under the write locks. Returns how many jobs it has started.
 */
uint32_t fallback_schedule(struct masks *masks, const struct sched_params *parameters);

#endif
