/* fallback.h - scheduling with no energy preference, for when there can be no plan */

#ifndef PLUGIN_FALLBACK_H
#define PLUGIN_FALLBACK_H

#include "plugin/fence.h"
#include "plugin/parameters.h"

/* Lifts all fences and starts jobs as Slurm's main scheduler would, taking no memory of our own.
 * Call it under the write locks.
 */
void fallback_schedule(struct fences *fences, const struct parameters *parameters);

#endif
