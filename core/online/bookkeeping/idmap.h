/* idmap.h - a hash table from 64-bit ids to array indices */

#ifndef CORE_ONLINE_BOOKKEEPING_IDMAP_H
#define CORE_ONLINE_BOOKKEEPING_IDMAP_H

#include "core/model.h"

#define IDMAP_NONE SIZE_MAX

/* All zero is an empty map. */
struct idmap {
	struct idmap_slot *slots;
	size_t slot_count; /* 0 or a power of two */
	size_t used_count;
};

/* Frees the map's memory and leaves it empty. */
void idmap_release(struct idmap *map);

/* Replaces any index that the id had, which never fails. */
enum outcome idmap_put(struct idmap *map, uint64_t id, size_t index);

/* IDMAP_NONE for an id that is not in the map. */
size_t idmap_get(const struct idmap *map, uint64_t id);
void idmap_remove(struct idmap *map, uint64_t id);

/* Folds one more value into a hash, for keys of several fields. */
static inline uint64_t idmap_mix(uint64_t hash, uint64_t value)
{
	hash = (hash ^ value) * UINT64_C(0x9e3779b97f4a7c15);
	return hash ^ hash >> 32;
}

#endif
