/* ranking.c - the precedence of nodes, and the working set */

#include "core/plan/ranking.h"

#include <stdlib.h>
#include <string.h>

#include "core/plan/keyed.h"
#include "core/plan/numbers.h"

/* What one node adds to a working set. */
struct contribution {
	double watts;
	double speed;
};

static struct contribution contribution_of(const struct cluster *cluster, uint32_t node,
                                           struct work work)
{
	const struct node_class *class = cluster_class_of(cluster, node);

	return (struct contribution){
		.watts = work_watts(work, class) - cluster_rest_watts(cluster, node),
		.speed = work_speed(work, class),
	};
}

static enum outcome sort_by_cost(struct ranking *ranking, const struct cluster *cluster,
                                 const uint32_t *nodes, struct work work)
{
	struct keyed *order = calloc(ranking->count + 1, sizeof(*order));

	if (!order)
		return OUTCOME_NO_MEMORY;
	for (size_t i = 0; i < ranking->count; i++) {
		const struct contribution own = contribution_of(cluster, nodes[i], work);

		order[i] = (struct keyed){ own.watts / own.speed, nodes[i] };
	}

	const enum outcome outcome = keyed_sort(order, ranking->count);

	for (size_t i = 0; i < ranking->count; i++) {
		ranking->ranks[i].node = order[i].index;
		ranking->ranks[i].joules_per_work = order[i].key;
	}
	free(order);
	return outcome;
}

static double joules_per_work_alone(const struct ranking *ranking, struct contribution own)
{
	return (own.watts + ranking->rest_watts) / own.speed;
}

static void lead_with_best_alone(struct ranking *ranking, const struct cluster *cluster,
                                 const uint32_t *nodes, struct work work)
{
	uint32_t leader = nodes[0];
	double least = joules_per_work_alone(ranking, contribution_of(cluster, leader, work));

	for (size_t i = 1; i < ranking->count; i++) {
		const double alone =
			joules_per_work_alone(ranking, contribution_of(cluster, nodes[i], work));

		if (alone < least) {
			least = alone;
			leader = nodes[i];
		}
	}

	size_t place = 0;

	while (ranking->ranks[place].node != leader)
		place++;

	const struct rank lead = ranking->ranks[place];

	memmove(ranking->ranks + 1, ranking->ranks, place * sizeof(lead));
	ranking->ranks[0] = lead;
}

static void total_up(struct ranking *ranking, const struct cluster *cluster, struct work work)
{
	struct contribution set = { .watts = ranking->rest_watts };

	for (size_t i = 0; i < ranking->count; i++) {
		struct rank *rank = &ranking->ranks[i];
		const struct contribution own = contribution_of(cluster, rank->node, work);

		set.watts += own.watts;
		set.speed += own.speed;
		rank->set_speed = set.speed;
		rank->set_joules_per_work = set.watts / set.speed;
	}
}

/* A node pays its way while its own energy per unit of work is below the set's, which carries
 * the rest power of the whole cluster. One that breaks even makes the batch end sooner for free.
 */
static bool pays_its_way(const struct rank *node, const struct rank *set, enum algorithm algorithm)
{
	if (algorithm == ALGORITHM_PAPER)
		return clearly_below(node->joules_per_work, set->set_joules_per_work);
	return !clearly_below(set->set_joules_per_work, node->joules_per_work);
}

static size_t count_working(const struct ranking *ranking, enum algorithm algorithm)
{
	size_t count = fewer(ranking->count, 1);

	while (count < ranking->count &&
	       pays_its_way(&ranking->ranks[count], &ranking->ranks[count - 1], algorithm))
		count++;
	return count;
}

struct ranking *ranking_create_among(const struct cluster *cluster, const uint32_t *nodes,
                                     size_t count, enum algorithm algorithm, struct work work)
{
	struct ranking *ranking = calloc(1, sizeof(*ranking));

	if (!ranking)
		return NULL;
	ranking->count = count;
	ranking->ranks = calloc(count + 1, sizeof(*ranking->ranks));
	if (!ranking->ranks || sort_by_cost(ranking, cluster, nodes, work) != OUTCOME_OK) {
		ranking_destroy(ranking);
		return NULL;
	}
	for (size_t node = 0; node < cluster->node_count; node++)
		ranking->rest_watts += cluster_rest_watts(cluster, node);
	if (algorithm == ALGORITHM_PAPER && count > 0)
		lead_with_best_alone(ranking, cluster, nodes, work);
	total_up(ranking, cluster, work);
	ranking->working_count = count_working(ranking, algorithm);
	return ranking;
}

struct ranking *ranking_create(const struct cluster *cluster, const struct nodeset *usable,
                               enum algorithm algorithm, struct work work)
{
	uint32_t *nodes = calloc(cluster->node_count + 1, sizeof(*nodes));
	size_t count = 0;

	if (!nodes)
		return NULL;
	for (uint32_t node = 0; node < cluster->node_count; node++) {
		if (nodeset_has(usable, node) &&
		    work_speed(work, cluster_class_of(cluster, node)) > 0)
			nodes[count++] = node;
	}

	struct ranking *ranking = ranking_create_among(cluster, nodes, count, algorithm, work);

	free(nodes);
	return ranking;
}

void ranking_destroy(struct ranking *ranking)
{
	if (ranking)
		free(ranking->ranks);
	free(ranking);
}
