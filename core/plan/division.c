/* division.c - the plan for work that can be split at will among nodes */

#include "core/plan/division.h"

#include <stdlib.h>

#include "core/plan/numbers.h"
#include "core/plan/ranking.h"

/* Divisible work has no nodes of its own, so a whole node's CPUs are taken to be all in use. */
static struct work pooled_gpu_work(const struct batch *batch)
{
	double gpu_seconds = 0, cpu_seconds = 0;

	for (size_t i = 0; i < batch->job_count; i++) {
		const struct job *job = &batch->jobs[i];

		gpu_seconds += job->work_seconds * job->gpu_parts / GPU_PARTS;
		cpu_seconds += job->work_seconds * (job->shape.cpus ? job->shape.cpus : UINT32_MAX);
	}
	return (struct work){ .seconds = gpu_seconds,
		              .unit = WORK_PER_GPU,
		              .cpus_per_gpu = gpu_seconds > 0 ? cpu_seconds / gpu_seconds : 0 };
}

static struct work pooled_work(const struct batch *batch)
{
	size_t fewest_cpus = UINT32_MAX;
	double node_seconds = 0, cpu_seconds = 0;
	bool shared = false;

	if (batch->job_count > 0 && batch->jobs[0].gpu_parts > 0)
		return pooled_gpu_work(batch);
	for (size_t i = 0; i < batch->job_count; i++) {
		const struct job *job = &batch->jobs[i];

		shared |= job->shape.cpus > 0;
		if (job->shape.cpus > 0)
			cpu_seconds += job->work_seconds * job->shape.cpus;
		else
			node_seconds += job->work_seconds * (double)more(job->shape.nodes, 1);
	}
	if (!shared)
		return (struct work){ .seconds = node_seconds, .unit = WORK_PER_NODE };
	for (size_t node = 0; node < batch->cluster->node_count; node++)
		fewest_cpus = fewer(fewest_cpus, cluster_class_of(batch->cluster, node)->cpus);
	return (struct work){ .seconds = cpu_seconds + node_seconds * (double)fewest_cpus,
		              .unit = WORK_PER_CPU };
}

static const struct rank *last_working(const struct ranking *ranking)
{
	return &ranking->ranks[ranking->working_count - 1];
}

static void pour(struct division *division, const struct cluster *cluster,
                 const struct ranking *ranking)
{
	const struct work work = division->work;
	const double seconds = work.seconds / last_working(ranking)->set_speed;

	for (size_t i = 0; i < ranking->working_count; i++) {
		const uint32_t node = ranking->ranks[i].node;
		const struct node_class *class = cluster_class_of(cluster, node);

		division->portions[i] = (struct portion){ node, seconds * work_speed(work, class) };
		division->working_joules += seconds * work_watts(work, class);
	}
	division->portion_count = ranking->working_count;
	division->makespan_seconds = seconds;
	division->energy_joules = work.seconds * last_working(ranking)->set_joules_per_work;
}

struct division *division_create(const struct batch *batch, enum algorithm algorithm)
{
	const struct cluster *cluster = batch->cluster;
	const struct work work = pooled_work(batch);
	struct ranking *chosen = ranking_create(cluster, NULL, algorithm, work);
	struct ranking *best = ranking_create(cluster, NULL, ALGORITHM_REFINED, work);
	struct division *division = chosen && best ? calloc(1, sizeof(*division)) : NULL;

	if (division) {
		division->work = work;
		division->portions = calloc(chosen->working_count + 1, sizeof(*division->portions));
	}
	if (!division || !division->portions) {
		division_destroy(division);
		division = NULL;
	} else if (work.seconds > 0 && chosen->count > 0) {
		pour(division, cluster, chosen);
		division->lower_bound_joules =
			lesser(work.seconds * last_working(best)->set_joules_per_work,
		               division->energy_joules);
	}
	ranking_destroy(chosen);
	ranking_destroy(best);
	return division;
}

void division_destroy(struct division *division)
{
	if (division)
		free(division->portions);
	free(division);
}
