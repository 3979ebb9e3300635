/* gpu_shares.h - how much of a GPU a job's shards or MPS units are */

#ifndef CLI_TRACE_GPU_SHARES_H
#define CLI_TRACE_GPU_SHARES_H

#include "cli/slurm_conf/site_conf.h"
#include "cli/trace/trace.h"

/* Sets the gpu_parts of the jobs that share a GPU, by how the nodes of their partition divide
 * one. Where `site` is NULL or does not say, it warns of what it assumes.
 */
void gpu_shares_size(struct trace *trace, const struct site_conf *site);

#endif
