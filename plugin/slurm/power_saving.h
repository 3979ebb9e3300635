/* power_saving.h - Slurm's power saving, as the model sees it
 *
 * Call both under Slurm's locks.
 */

#ifndef PLUGIN_SLURM_POWER_SAVING_H
#define PLUGIN_SLURM_POWER_SAVING_H

#include "plugin/slurm/compat.h"

#include "core/model.h"

/* The nodes that Slurm suspends when they are left idle, for the caller to free. */
bitstr_t *power_nodes_that_may_sleep(void);

/* What a node is modelled to draw just now, given what its jobs add. */
double power_watts(const node_record_t *node, const struct node_class *class, double added_watts);

#endif
