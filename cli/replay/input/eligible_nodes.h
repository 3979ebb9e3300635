/* eligible_nodes.h - where a logged job may run: its partitions, constraints and type of GPU */

#ifndef CLI_REPLAY_INPUT_ELIGIBLE_NODES_H
#define CLI_REPLAY_INPUT_ELIGIBLE_NODES_H

#include "cli/replay/input/hardware.h"
#include "cli/replay/input/history.h"

/* So many nodes of one class and memory. */
struct node_batch {
	const struct node_class *class;
	uint64_t memory_mb;
	size_t count;
};

struct node_census {
	struct node_batch *batches;
	size_t count, capacity;
};

/* What is so for all jobs that name the same things. */
struct eligibility {
	bool unknown_partition;
	const struct site_partition *partition; /* of the highest tier that it names; or NULL */
	uint32_t partition_number;              /* its index plus 1; or 0 */
	double max_seconds;                     /* the longest MaxTime of those that it names */
	bool loosened;                          /* its constraints cannot be followed exactly */
	/* Numbers of allowed sets, each within the one before. */
	uint32_t in_partition, with_features, allowed;
};

struct eligible_nodes;

/* The sets that it finds are added to `history`. */
struct eligible_nodes *eligible_nodes_create(struct history *history, const struct trace *trace,
                                             const struct hardware *hardware);
void eligible_nodes_destroy(struct eligible_nodes *eligible);

struct eligibility eligible_nodes_of(struct eligible_nodes *eligible, const struct trace_job *job);

/* Good until the next call of the function above. */
const struct node_census *eligible_nodes_census(const struct eligible_nodes *eligible,
                                                uint32_t allowed);

#endif
