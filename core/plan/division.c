/* division.c - the plan for work that can be split at will among nodes */

#include "core/plan/division.h"

#include <stdlib.h>

#include "core/plan/numbers.h"
#include "core/plan/ranking.h"

static struct work pooled_work(const struct batch *batch)
{
	size_t fewest_cpus = UINT32_MAX;
	double node_seconds = 0, cpu_seconds = 0;
	bool shared = false;

	for (size_t i = 0; i < batch->job_count; i++) {
		const struct job *job = &batch->jobs[i];

		shared |= job->shape.cpus > 0;
		if (job->shape.cpus > 0)
			cpu_seconds += job->work_seconds * job->shape.cpus;
		else
			node_seconds += job->work_seconds * (double)more(job->shape.nodes, 1);
	}
	if (!shared)
		return (struct work){ node_seconds, WORK_PER_NODE };
	for (size_t node = 0; node < batch->cluster->node_count; node++)
		fewest_cpus = fewer(fewest_cpus, cluster_class_of(batch->cluster, node)->cpus);
	return (struct work){ cpu_seconds + node_seconds * (double)fewest_cpus, WORK_PER_CPU };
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
		const double lanes = work.unit == WORK_PER_CPU ? class->cpus : 1;

		division->portions[i] = (struct portion){ node, seconds * class->speed * lanes };
		division->working_joules += seconds * class->working_watts;
	}
	division->portion_count = ranking->working_count;
	division->makespan_seconds = seconds;
	division->energy_joules = work.seconds * last_working(ranking)->set_joules_per_work;
}

struct division *division_create(const struct batch *batch, enum algorithm algorithm)
{
	const struct cluster *cluster = batch->cluster;
	const struct work work = pooled_work(batch);
	struct ranking *chosen = ranking_create(cluster, NULL, algorithm, work.unit);
	struct ranking *best = ranking_create(cluster, NULL, ALGORITHM_REFINED, work.unit);
	struct division *division = chosen && best ? calloc(1, sizeof(*division)) : NULL;

	if (division) {
		division->work = work;
		division->portions = calloc(chosen->working_count + 1, sizeof(*division->portions));
	}
	if (!division || !division->portions) {
		division_destroy(division);
		division = NULL;
	} else if (work.seconds > 0 && cluster->node_count > 0) {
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
