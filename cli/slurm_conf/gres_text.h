/* gres_text.h - the GPUs in a node's list of generic resources */

#ifndef CLI_SLURM_CONF_GRES_TEXT_H
#define CLI_SLURM_CONF_GRES_TEXT_H

#include "core/model.h"

/* One item of a list: NAME[:TYPE][:no_consume][:COUNT][(NOTE)] */
struct gres_item {
	const char *name, *type;
	size_t name_length, type_length;
	double count;
};

/* Returns the start of the next item. */
const char *gres_read_item(const char *at, struct gres_item *item);

struct gres_gpus {
	uint32_t parts;       /* GPU_PARTS for a whole card, and its share for a MIG slice */
	uint32_t shards, mps; /* into which the cards are shared out */
};

/* Reads a list such as "gpu:a100:4(S:0-1),shard:32". Only GPUs of `type` count, unless it is "". */
struct gres_gpus gres_count_gpus(const char *list, const char *type);

/* The cards in a list, which may be NULL, however they are sliced or shared. */
static inline uint32_t gres_count_cards(const char *list)
{
	return list ? (gres_count_gpus(list, "").parts + GPU_PARTS - 1) / GPU_PARTS : 0;
}

#endif
