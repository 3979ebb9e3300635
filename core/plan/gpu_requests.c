/* gpu_requests.c - over how many nodes a job's GPUs are spread, and which nodes have enough */

#include "core/plan/gpu_requests.h"

#include "core/plan/numbers.h"

/* What jobs that ask for the same are given, so that each request scans the nodes only once. */
struct answer {
	const struct nodeset *allowed;
	uint32_t cpus;
	uint32_t gpu_parts; /* 0 in an empty slot */
	uint32_t node_count;
	struct nodeset *suitable;
};

struct settler {
	const struct cluster *cluster;
	struct answer *answers;
	size_t slot_count;
	struct arena *arena;
};

static struct answer *look_up(const struct settler *settler, const struct nodeset *allowed,
                              uint32_t cpus, uint32_t gpu_parts)
{
	struct chance hash = { (uintptr_t)allowed + ((uint64_t)cpus << 32) + gpu_parts };
	size_t slot = chance_below(&hash, settler->slot_count);

	for (;; slot = (slot + 1) % settler->slot_count) {
		struct answer *answer = &settler->answers[slot];

		if (answer->gpu_parts == 0)
			*answer = (struct answer){ allowed, cpus, gpu_parts, 0, NULL };
		if (answer->allowed == allowed && answer->cpus == cpus &&
		    answer->gpu_parts == gpu_parts)
			return answer;
	}
}

static bool has_gpu_parts(const struct node_class *class, uint32_t gpu_parts)
{
	return (uint64_t) class->gpus * GPU_PARTS >= gpu_parts;
}

static size_t count_suitable(const struct cluster *cluster, const struct nodeset *allowed,
                             uint64_t cpus, uint32_t gpu_parts)
{
	size_t count = 0;

	for (size_t node = 0; node < cluster->node_count; node++) {
		const struct node_class *class = cluster_class_of(cluster, node);

		count += nodeset_has(allowed, node) && class->cpus >= cpus &&
		         has_gpu_parts(class, gpu_parts);
	}
	return count;
}

/* As in Slurm, each node must give the job a GPU. If no count will do, one that does not fit. */
static uint32_t fewest_nodes(const struct cluster *cluster, const struct job *job)
{
	const size_t whole_gpus = job->gpu_parts % GPU_PARTS ? 1 : job->gpu_parts / GPU_PARTS;
	const size_t most = fewer(whole_gpus, count_suitable(cluster, job->allowed, 0, 1));

	for (uint32_t count = 1; count <= most; count++) {
		const uint64_t cpus = ((uint64_t)job->shape.cpus + count - 1) / count;
		const uint32_t gpu_parts = gpu_spread_over(job->gpu_parts, count).most_parts;

		if (count_suitable(cluster, job->allowed, cpus, gpu_parts) >= count)
			return count;
	}
	return 1;
}

static void settle_shape(const struct settler *settler, struct job *job)
{
	struct answer *answer = look_up(settler, job->allowed, job->shape.cpus, job->gpu_parts);

	if (answer->node_count == 0)
		answer->node_count = fewest_nodes(settler->cluster, job);
	job->shape.nodes = answer->node_count;
	if (job->shape.cpus > 0)
		job->shape.cpus = (uint32_t)more(job->shape.cpus, job->shape.nodes);
}

static void settle_allowed(const struct settler *settler, struct job *job)
{
	const struct cluster *cluster = settler->cluster;
	const uint32_t need = gpu_spread_over(job->gpu_parts, job->shape.nodes).most_parts;
	const size_t word_count = cluster->node_count / NODESET_WORD_BITS + 1;
	struct answer *answer = look_up(settler, job->allowed, 0, need);

	if (!answer->suitable) {
		answer->suitable = arena_take(
			settler->arena, 1, sizeof(struct nodeset) + word_count * sizeof(uint64_t));
		if (!answer->suitable)
			return;
		answer->suitable->node_count = cluster->node_count;
		for (size_t node = 0; node < cluster->node_count; node++) {
			if (nodeset_has(job->allowed, node) &&
			    has_gpu_parts(cluster_class_of(cluster, node), need))
				nodeset_add(answer->suitable, node);
		}
	}
	job->allowed = answer->suitable;
}

const struct batch *gpu_requests_settle(const struct batch *batch, struct arena *arena)
{
	size_t request_count = 0;

	for (size_t i = 0; i < batch->job_count; i++)
		request_count += batch->jobs[i].gpu_parts > 0;
	if (request_count == 0)
		return batch;

	/* Each job looks up two answers at most. */
	const size_t slot_count = 3 * request_count;
	const struct settler settler = { batch->cluster,
		                         ARENA_ARRAY(arena, struct answer, slot_count), slot_count,
		                         arena };
	struct batch *settled = ARENA_ARRAY(arena, struct batch, 1);
	struct job *jobs = ARENA_ARRAY(arena, struct job, batch->job_count);

	for (size_t i = 0; i < batch->job_count && !arena->failed; i++) {
		jobs[i] = batch->jobs[i];
		if (jobs[i].gpu_parts > 0 && jobs[i].shape.nodes == 0)
			settle_shape(&settler, &jobs[i]);
		if (jobs[i].gpu_parts > 0)
			settle_allowed(&settler, &jobs[i]);
	}
	if (arena->failed)
		return NULL;
	*settled = *batch;
	settled->jobs = jobs;
	return settled;
}
