/* efficiency.c - the Weights that a site would set to save energy */

#include "cli/replay/simulation/efficiency.h"

#include <stdlib.h>

#include "cli/output/message.h"

struct judged_node {
	bool by_gpu;
	double joules;
	size_t node;
};

bool efficiency_is_by_gpu(const struct experiment *experiment, size_t node)
{
	return experiment->history->has_gpu_jobs &&
	       cluster_class_of(&experiment->hardware->cluster, node)->gpus;
}

double efficiency_joules(const struct experiment *experiment, size_t node, double rest_watts)
{
	const struct node_class *class = cluster_class_of(&experiment->hardware->cluster, node);
	const bool by_gpu = efficiency_is_by_gpu(experiment, node);
	const double added_watts = class_added_watts(class, class->cpus, by_gpu ? class->gpus : 0);

	return (added_watts + (class->idle_watts - rest_watts)) /
	       (by_gpu ? class->gpus : class->cpus) / class_speed(class, by_gpu);
}

static int by_efficiency(const void *left, const void *right)
{
	const struct judged_node *a = left, *b = right;

	if (a->by_gpu != b->by_gpu)
		return a->by_gpu - b->by_gpu;
	return (a->joules > b->joules) - (a->joules < b->joules);
}

uint32_t *efficiency_weights(const struct experiment *experiment, double suspend_after_seconds)
{
	const struct hardware *hardware = experiment->hardware;
	const size_t count = hardware->cluster.node_count;
	struct judged_node *order = must(calloc(count, sizeof(*order)));
	uint32_t *weights = must(calloc(count, sizeof(*weights)));
	uint32_t weight = 0;

	for (size_t node = 0; node < count; node++) {
		const struct node_class *class = cluster_class_of(&hardware->cluster, node);
		const bool sleeps =
			isfinite(hardware_suspend_seconds(hardware, node, suspend_after_seconds));

		order[node] = (struct judged_node){
			.by_gpu = efficiency_is_by_gpu(experiment, node),
			.joules = efficiency_joules(
				experiment, node, sleeps ? class->sleep_watts : class->idle_watts),
			.node = node,
		};
	}
	qsort(order, count, sizeof(*order), by_efficiency);
	for (size_t i = 0; i < count; i++) {
		weight += i == 0 || by_efficiency(&order[i - 1], &order[i]) != 0;
		weights[order[i].node] = weight;
	}
	free(order);
	return weights;
}

bool efficiency_is_followed(const struct experiment *experiment, double suspend_after_seconds)
{
	const size_t count = experiment->hardware->cluster.node_count;
	const struct node_facts *facts = experiment->hardware->facts;
	uint32_t *weights = efficiency_weights(experiment, suspend_after_seconds);
	uint32_t *highest_own = must(calloc(count + 1, sizeof(*highest_own))); /* by Weight */
	bool followed = true;

	for (size_t node = 0; node < count; node++) {
		if (facts[node].weight > highest_own[weights[node]])
			highest_own[weights[node]] = facts[node].weight;
	}
	for (size_t node = 0; node < count; node++)
		followed &=
			weights[node] == 1 || facts[node].weight > highest_own[weights[node] - 1];
	free(highest_own);
	free(weights);
	return followed;
}
