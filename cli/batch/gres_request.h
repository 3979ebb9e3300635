/* gres_request.h - the generic resources that a job of the live queue asks for */

#ifndef CLI_BATCH_GRES_REQUEST_H
#define CLI_BATCH_GRES_REQUEST_H

#include "cli/live/site.h"

/* What a job asks for of GPUs, in whatever way. Counts are in GPU_PARTS. */
struct gpu_request {
	double parts;  /* in all, on the fewest nodes that it asked for */
	bool per_node; /* on more nodes it would have more */
	uint32_t cpus; /* in all, by --cpus-per-gpu; else 0 */
};

/* The same for two jobs that need the same of a node. The caller frees it. */
char *gres_request_key(const slurm_job_info_t *job);

/* Whether the node has each resource, of the type asked for, and enough for a request per node. */
bool gres_request_suits(const slurm_job_info_t *job, const node_info_t *node);

/* A slice, a shard or MPS is a part of a GPU that depends on the node. It is taken to be the
 * largest on any of `nodes`, which go by Slurm's index.
 */
struct gpu_request gres_request_gpus(const struct site *site, const slurm_job_info_t *job,
                                     const struct nodeset *nodes);

#endif
