/* idmap.c - open addressing with linear probing, at most half full */

#include "core/online/bookkeeping/idmap.h"

#include <stdlib.h>

enum {
	FIRST_SLOT_COUNT = 16
};

struct idmap_slot {
	uint64_t id;
	size_t ordinal; /* the index plus one; 0 in a vacant slot */
};

static size_t home_of(const struct idmap *map, uint64_t id)
{
	return (size_t)idmap_mix(0, id) & (map->slot_count - 1);
}

/* The slot that holds the id, or else the vacant one that would. */
static struct idmap_slot *slot_of(const struct idmap *map, uint64_t id)
{
	size_t at = home_of(map, id);

	while (map->slots[at].ordinal && map->slots[at].id != id)
		at = (at + 1) & (map->slot_count - 1);
	return &map->slots[at];
}

static enum outcome grow(struct idmap *map)
{
	struct idmap grown = *map;

	grown.slot_count = map->slot_count ? 2 * map->slot_count : FIRST_SLOT_COUNT;
	grown.slots = calloc(grown.slot_count, sizeof(*grown.slots));
	if (!grown.slots)
		return OUTCOME_NO_MEMORY;
	for (size_t at = 0; at < map->slot_count; at++) {
		if (map->slots[at].ordinal)
			*slot_of(&grown, map->slots[at].id) = map->slots[at];
	}
	free(map->slots);
	*map = grown;
	return OUTCOME_OK;
}

void idmap_release(struct idmap *map)
{
	free(map->slots);
	*map = (struct idmap){ 0 };
}

enum outcome idmap_put(struct idmap *map, uint64_t id, size_t index)
{
	if (idmap_get(map, id) == IDMAP_NONE) {
		if (2 * map->used_count >= map->slot_count && grow(map) != OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
		map->used_count++;
	}
	*slot_of(map, id) = (struct idmap_slot){ id, index + 1 };
	return OUTCOME_OK;
}

size_t idmap_get(const struct idmap *map, uint64_t id)
{
	return map->slots ? slot_of(map, id)->ordinal - 1 : IDMAP_NONE;
}

void idmap_remove(struct idmap *map, uint64_t id)
{
	if (idmap_get(map, id) == IDMAP_NONE)
		return;

	const size_t mask = map->slot_count - 1;
	size_t gap = (size_t)(slot_of(map, id) - map->slots);

	/* Close the gap with each later entry whose probe would have to cross it. */
	for (size_t at = (gap + 1) & mask; map->slots[at].ordinal; at = (at + 1) & mask) {
		if (((at - home_of(map, map->slots[at].id)) & mask) >= ((at - gap) & mask)) {
			map->slots[gap] = map->slots[at];
			gap = at;
		}
	}
	map->slots[gap].ordinal = 0;
	map->used_count--;
}
