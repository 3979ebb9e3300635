/* model.h - nodes, jobs and policy, as every part of the project sees them */

#ifndef CORE_MODEL_H
#define CORE_MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/nodeset.h"

/* What alike nodes have in common. Clusters have many nodes and few classes. */
struct node_class {
	double working_watts; /* at full load */
	double idle_watts;    /* awake and at rest; 0 <= idle <= working */
	double sleep_watts;   /* suspended by power saving */
	double wake_seconds;  /* spent at working power on the way up from sleep */
	double speed;         /* above 0; a job runs for its work / speed */
	uint32_t cpus;        /* at least 1 */
};

enum node_power {
	NODE_ALWAYS_ON, /* draws idle_watts when left alone */
	NODE_MAY_SLEEP, /* awake now, but falls to sleep_watts when left alone */
	NODE_ASLEEP,    /* draws sleep_watts, and must be woken before use */
};

struct node {
	uint32_t class_index;
	enum node_power power;
};

/* A view of arrays that its maker owns. A node is known by its index, and
 * index order is the "node order" that breaks ties.
 */
struct cluster {
	const struct node_class *classes;
	size_t class_count;
	const struct node *nodes;
	size_t node_count;
};

/* What a job asks for.
 *
 *   cpus  nodes
 *    0      n    n whole nodes
 *    c      0    c CPUs in all, on any number of nodes
 *    c      n    c CPUs in all, spread evenly over exactly n nodes; c >= n
 *
 * A job on several nodes runs at the pace of the slowest.
 */
struct shape {
	uint32_t cpus;
	uint32_t nodes;
};

/* The part of one node that a job holds. */
struct share {
	uint32_t node;
	uint32_t cpus;
};

enum algorithm {
	ALGORITHM_REFINED,
	ALGORITHM_PAPER,
};

struct policy {
	enum algorithm algorithm;
	double max_delay_seconds; /* INFINITY for "unlimited" */
	double batch_window_seconds;
};

/* How a function of core/ ends. None of them exits, logs or keeps global state. */
enum outcome {
	OUTCOME_OK,
	OUTCOME_NO_MEMORY,
};

static inline const struct node_class *cluster_class_of(const struct cluster *cluster, size_t node)
{
	return &cluster->classes[cluster->nodes[node].class_index];
}

/* What full load adds to a node that is awake. */
static inline double class_extra_watts(const struct node_class *class)
{
	return class->working_watts - class->idle_watts;
}

/* What a node draws when it is left alone. */
static inline double cluster_rest_watts(const struct cluster *cluster, size_t node)
{
	const struct node_class *class = cluster_class_of(cluster, node);
	const bool sleeps = cluster->nodes[node].power != NODE_ALWAYS_ON;

	return sleeps && class->sleep_watts < class->idle_watts ? class->sleep_watts
	                                                        : class->idle_watts;
}

/* Whether two classes agree in every figure. */
bool class_equal(const struct node_class *a, const struct node_class *b);

/* The algorithm's name in energy.conf and on the command line. */
const char *algorithm_name(enum algorithm algorithm);

/* The reverse. Returns false, and leaves *algorithm alone, for any other name. */
bool algorithm_from_name(const char *name, enum algorithm *algorithm);

#endif
