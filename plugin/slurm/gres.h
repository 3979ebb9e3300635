/* gres.h - generic resources, as far as planning needs them */

#ifndef PLUGIN_SLURM_GRES_H
#define PLUGIN_SLURM_GRES_H

#include "plugin/slurm/compat.h"

enum {
	GRES_MOST_KINDS = 4
};

/* So much of one generic resource on each node. */
struct gres_amount {
	uint32_t plugin_id;
	uint32_t type_id; /* 0 for any type */
	uint64_t count;
};

/* Unused amounts are zero, so that two needs can be compared as bytes. */
struct gres_need {
	struct gres_amount amounts[GRES_MOST_KINDS];
};

/* What a job needs on each of `node_count` nodes. False if it asks for too many kinds. */
bool gres_need_of(const job_record_t *job, uint32_t node_count, struct gres_need *need);

uint64_t gres_need_gpus(const struct gres_need *need);

/* Whether the node could meet the need if it were empty. */
bool gres_node_meets(const node_record_t *node, const struct gres_need *need);

uint64_t gres_node_gpus(const node_record_t *node);
bool gres_node_has_any(const node_record_t *node);

#endif
