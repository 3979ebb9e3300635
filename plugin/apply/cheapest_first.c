/* cheapest_first.c - ever larger sets of nodes, cheapest first */

#include "plugin/apply/cheapest_first.h"

#include <stdlib.h>

/* The joules that a unit of work adds. */
static double cost_of(const struct node_class *class, enum cost_measure measure)
{
	return class_extra_watts(class) / class->speed /
	       (measure == COST_PER_CPU ? class->cpus : 1);
}

static int compare_costs(const void *left, const void *right)
{
	const double a = *(const double *)left, b = *(const double *)right;

	return (a > b) - (a < b);
}

/* Sorts the classes' costs into `costs`, and returns how many distinct ones there are. */
static size_t distinct_costs(const struct cluster *cluster, enum cost_measure measure,
                             double *costs)
{
	size_t count = 0;

	for (size_t i = 0; i < cluster->class_count; i++)
		costs[i] = cost_of(&cluster->classes[i], measure);
	qsort(costs, cluster->class_count, sizeof(*costs), compare_costs);
	for (size_t i = 0; i < cluster->class_count; i++) {
		if (count == 0 || costs[i] > costs[count - 1])
			costs[count++] = costs[i];
	}
	return count;
}

static bitstr_t *nodes_up_to(const struct inventory *inventory, enum cost_measure measure,
                             double most_cost)
{
	bitstr_t *nodes = bit_alloc(node_record_count);

	for (size_t i = 0; i < inventory->cluster.node_count; i++) {
		if (cost_of(cluster_class_of(&inventory->cluster, i), measure) <= most_cost)
			bit_set(nodes, inventory->nodes[i].slurm_index);
	}
	return nodes;
}

bool cheapest_first_build(struct cheapest_first *order, const struct inventory *inventory,
                          enum cost_measure measure)
{
	double *costs = calloc(inventory->cluster.class_count + 1, sizeof(*costs));

	cheapest_first_clear(order);
	if (!costs)
		return false;

	const size_t cost_count = distinct_costs(&inventory->cluster, measure, costs);

	order->set_count = MIN(cost_count, (size_t)CHEAPEST_FIRST_MOST_SETS);
	for (size_t i = 0; i < order->set_count; i++) {
		const size_t last = (i + 1) * cost_count / order->set_count - 1;

		order->sets[i] = nodes_up_to(inventory, measure, costs[last]);
	}
	free(costs);
	return true;
}

void cheapest_first_clear(struct cheapest_first *order)
{
	for (size_t i = 0; i < order->set_count; i++)
		FREE_NULL_BITMAP(order->sets[i]);
	order->set_count = 0;
}
