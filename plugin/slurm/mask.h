/* mask.h - masks that keep Slurm from starting a waiting job on some nodes
 *
 * A fence is the job's exc_node_bitmap, which Slurm honours everywhere and never saves. Nothing
 * is remembered about it: the user's own exclusions are worked out afresh from the job's text
 * fields, so a fence can always be lifted, whatever became of the job in between.
 *
 * Call all of these under the write locks.
 */

#ifndef PLUGIN_SLURM_MASK_H
#define PLUGIN_SLURM_MASK_H

#include "plugin/slurm/compat.h"

enum {
	FENCE_CACHE_SIZE = 256
};

/* Host lists already turned into bitmaps. Start it zeroed. It takes no memory of our own, so
 * fences can be lifted when there is none.
 */
struct fences {
	uint64_t epoch;
	struct named_nodes {
		char *host_list;
		bitstr_t *nodes;
	} cache[FENCE_CACHE_SIZE];
};

/* Empties the cache if it was filled in another epoch. */
void fences_enter_epoch(struct fences *fences, uint64_t epoch);
void fences_clear(struct fences *fences);

/* Clears from `nodes` those that the job's own options rule out. */
void fence_drop_own_exclusions(struct fences *fences, const job_record_t *job, bitstr_t *nodes);

/* Keeps the job off `excluded`, besides its own exclusions. NULL lifts the fence. */
void fence_set(struct fences *fences, job_record_t *job, bitstr_t *excluded);

/* Whether the job has a mask that none of its own options can account for. Any lock will do. */
bool fence_is_certain(const job_record_t *job);

/* Lifts every job's fence, and takes back what squeue was told. */
void fences_lift_all(struct fences *fences);

#endif
