/* power_saving.h - Slurm's power saving, as the model sees it
 *
 * Call all of these under Slurm's locks.
 */

#ifndef PLUGIN_SLURM_POWER_SAVING_H
#define PLUGIN_SLURM_POWER_SAVING_H

#include "plugin/slurm/compat.h"

#include "core/model.h"

/* The nodes that Slurm suspends when they are left idle, for the caller to free. */
bitstr_t *power_nodes_that_may_sleep(void);

/* Those that are available and not asleep, likewise. */
bitstr_t *power_nodes_awake(void);

/* Whether a job that is given these nodes must wait for one to boot. */
bool power_must_boot(bitstr_t *nodes);

/* Whether a node is on its way to sleep, after which it can be woken again. */
static inline bool power_is_falling_asleep(const node_record_t *node)
{
	return (IS_NODE_POWER_DOWN(node) || IS_NODE_POWERING_DOWN(node)) && IS_NODE_IDLE(node) &&
	       !IS_NODE_DRAIN(node) && !IS_NODE_FAIL(node);
}

/* The longest that Slurm lets a node take to fall asleep. */
double power_suspend_seconds(const node_record_t *node);

/* The longest from wanting a node that has just begun to fall asleep, until a job runs on it. */
double power_longest_wake_seconds(const node_record_t *node);

/* What a node is modelled to draw just now, given what its jobs add. */
double power_watts(const node_record_t *node, const struct node_class *class, double added_watts);

#endif
