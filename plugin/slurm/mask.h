/* mask.h - masks that keep Slurm from starting a waiting job on some nodes
 *
 * A mask is the job's exc_node_bitmap, which Slurm honours everywhere and never saves. Nothing
 * is remembered about it: the user's own exclusions are worked out afresh from the job's text
 * fields, so a mask can always be lifted, whatever became of the job in between.
 *
 * Call all of these under the write locks.
 */

#ifndef PLUGIN_SLURM_MASK_H
#define PLUGIN_SLURM_MASK_H

#include "plugin/slurm/compat.h"

enum {
	MASK_CACHE_SIZE = 256
};

/* Host lists already turned into bitmaps. Start it zeroed. It takes no memory of our own, so
 * masks can be lifted when there is none.
 */
struct masks {
	uint64_t epoch;
	struct named_nodes {
		char *host_list;
		bitstr_t *nodes;
	} cache[MASK_CACHE_SIZE];
};

/* Empties the cache if it was filled in another epoch. */
void masks_enter_epoch(struct masks *masks, uint64_t epoch);
void masks_clear(struct masks *masks);

/* Clears from `nodes` those that the job's own options rule out. */
void mask_drop_own_exclusions(struct masks *masks, const job_record_t *job, bitstr_t *nodes);

/* Keeps the job to `nodes`, less its own exclusions. NULL lifts the mask. */
void mask_set(struct masks *masks, job_record_t *job, bitstr_t *nodes);

/* Whether the job has a mask that none of its own options can account for. Any lock will do. */
bool mask_is_certain(const job_record_t *job);

/* Lifts every job's mask, and takes back what squeue was told. */
void masks_lift_all(struct masks *masks);

#endif
