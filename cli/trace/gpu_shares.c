/* gpu_shares.c - how much of a GPU a job's shards or MPS units are */

#include "cli/trace/gpu_shares.h"

#include <math.h>
#include <stdlib.h>

#include "cli/output/message.h"
#include "cli/slurm_conf/gres_text.h"

enum {
	USUAL_MPS_PER_GPU = 100
};

/* The most shares that one GPU of these nodes has; 0 if none is shared so. */
static double shares_per_gpu(const struct site_conf *site, const struct nodeset *nodes,
                             enum gpu_sharing sharing)
{
	double most = 0;

	for (size_t i = 0; i < site->node_count; i++) {
		if (!site->nodes[i].gpus || !nodeset_has(nodes, i))
			continue;

		const struct gres_gpus gpus = gres_count_gpus(site->nodes[i].gres, "");
		const double shares = sharing == SHARING_SHARDS ? gpus.shards : gpus.mps;

		most = fmax(most, shares * GPU_PARTS / gpus.parts);
	}
	return most;
}

/* A job's shares on one node all come from one GPU, so the largest request is at most a GPU. */
static double assume_shares_per_gpu(const struct trace *trace, enum gpu_sharing sharing)
{
	double most = sharing == SHARING_MPS ? USUAL_MPS_PER_GPU : 1;

	for (size_t i = 0; i < trace->job_count; i++) {
		const struct trace_job *job = &trace->jobs[i];

		if (job->gpu_sharing == sharing)
			most = fmax(most, ceil(job->shares / fmax(job->shape.nodes, 1)));
	}
	message_warning("took %.0f %s for one GPU, as no node's Gres says; give them with "
	                "--slurm-conf",
	                most, sharing == SHARING_MPS ? "MPS units" : "shards");
	return most;
}

static void size_shares(struct trace *trace, const struct site_conf *site, enum gpu_sharing sharing)
{
	double *by_partition = must(calloc(trace->names.count + 1, sizeof(*by_partition)));
	double assumed = 0;

	for (size_t i = 0; i < trace->job_count; i++) {
		struct trace_job *job = &trace->jobs[i];
		double *per_gpu = &by_partition[job->partition];

		if (job->gpu_sharing != sharing)
			continue;
		if (*per_gpu <= 0 && site) {
			const struct site_partition *partition =
				job->partition ? site_conf_partition(
							 site, trace_name(trace, job->partition))
					       : NULL;

			*per_gpu =
				shares_per_gpu(site, partition ? partition->nodes : NULL, sharing);
		}
		if (*per_gpu <= 0) {
			assumed = assumed > 0 ? assumed : assume_shares_per_gpu(trace, sharing);
			*per_gpu = assumed;
		}
		job->gpu_parts = (uint32_t)fmax(
			floor(fmin(job->shares / *per_gpu, TRACE_MAX_GPUS) * GPU_PARTS + 1e-6), 1);
	}
	free(by_partition);
}

void gpu_shares_size(struct trace *trace, const struct site_conf *site)
{
	size_shares(trace, site, SHARING_SHARDS);
	size_shares(trace, site, SHARING_MPS);
}
