/* completing.h - lets the nodes of a job that has just ended come back together
 *
 * Each node reports the end by itself. A pass that ran after the first report would give a waiting
 * job that node, though a cheaper one is a few milliseconds behind.
 */

#ifndef PLUGIN_SLURM_COMPLETING_H
#define PLUGIN_SLURM_COMPLETING_H

/* Waits for half a second at most. Call it with no lock held. */
void completing_await_nodes(void);

#endif
