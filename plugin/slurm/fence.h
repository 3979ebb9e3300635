/* fence.h - keeps backfill from starting any job on the held jobs' rooms
 *
 * A mask goes with a job, so it cannot keep off one that has just come. The fence goes with the
 * nodes: they are put in rs_node_bitmap, as if they were about to reboot. Slurm plans with such
 * nodes but starts nothing on them, shows that to nobody, and never saves it.
 *
 * srun and salloc would meet the fence too. So it is up only while backfill may run, and it is down
 * for as long as the agent holds the locks.
 */

#ifndef PLUGIN_SLURM_FENCE_H
#define PLUGIN_SLURM_FENCE_H

#include "plugin/slurm/compat.h"

/* Start it zeroed, and use it from one thread. */
struct fence {
	bitstr_t *rooms;  /* NULL for none */
	bitstr_t *raised; /* the nodes that it has put in Slurm's bitmap; NULL while it is down */
	uint64_t epoch;   /* in which their jobs were last masked; see struct locks */
	bool backfill_is_shut_out;
};

/* `rooms` is copied, and may be empty or NULL. */
void fence_set_rooms(struct fence *fence, bitstr_t *rooms);
void fence_add_rooms(struct fence *fence, bitstr_t *rooms);

/* Under the write locks. The fence stays down if backfill is shut out. */
void fence_raise(struct fence *fence);
void fence_lower(struct fence *fence);

/* Frees its memory, and leaves Slurm's bitmap as it is. */
void fence_clear(struct fence *fence);

#endif
