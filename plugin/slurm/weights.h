/* weights.h - other Weights than the site's, for one node selection
 *
 * A mask says which nodes a job may have, but Weights say which of them get most of its tasks.
 * Restore them before the write locks are let go, so that nobody else sees them.
 */

#ifndef PLUGIN_SLURM_WEIGHTS_H
#define PLUGIN_SLURM_WEIGHTS_H

#include "plugin/slurm/compat.h"

/* Gives each NodeName line with any of `nodes` the lowest of their `weights`, which go by Slurm's
 * index. Returns the site's for weights_restore(). Both do nothing for NULL.
 */
uint32_t *weights_lend(bitstr_t *nodes, const uint32_t *weights);
void weights_restore(uint32_t *site_weights);

#endif
