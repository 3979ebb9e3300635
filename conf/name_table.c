/* name_table.c - distinct names, numbered in the order they came */

#include "conf/name_table.h"

#include <stdlib.h>
#include <string.h>

enum {
	FIRST_SLOT_COUNT = 64,
	BLOCK_BYTES = 1 << 14,
};

/* Open addressing, in a power of two of slots that is never more than half full. */
struct name_slot {
	uint32_t hash; /* 0 for a free slot */
	uint32_t number;
};

struct name_block {
	struct name_block *previous;
	size_t free_bytes; /* at the start of `bytes` */
	char bytes[];
};

/* FNV-1a, folded to 32 bits. */
static uint32_t hash_of(const char *name)
{
	uint64_t hash = UINT64_C(0xcbf29ce484222325);

	while (*name)
		hash = (hash ^ (unsigned char)*name++) * UINT64_C(0x100000001b3);
	return (uint32_t)(hash ^ hash >> 32) | UINT32_C(1) << 31;
}

/* The slot that holds the name, or the free one that would. */
static struct name_slot *slot_of(const struct name_table *table, const char *name, uint32_t hash)
{
	for (size_t i = hash;; i++) {
		struct name_slot *slot = &table->slots[i & (table->slot_count - 1)];

		if (!slot->hash ||
		    (slot->hash == hash && strcmp(table->names[slot->number], name) == 0))
			return slot;
	}
}

static bool grow(struct name_table *table)
{
	const size_t slot_count = table->slot_count ? 2 * table->slot_count : FIRST_SLOT_COUNT;
	const char **names = reallocarray(table->names, slot_count / 2, sizeof(*names));

	if (!names)
		return false;
	table->names = names;

	struct name_slot *slots = calloc(slot_count, sizeof(*slots));

	if (!slots)
		return false;
	for (size_t old = 0; old < table->slot_count; old++) {
		size_t i = table->slots[old].hash;

		if (!i)
			continue;
		while (slots[i & (slot_count - 1)].hash)
			i++;
		slots[i & (slot_count - 1)] = table->slots[old];
	}
	free(table->slots);
	table->slots = slots;
	table->slot_count = slot_count;
	return true;
}

static const char *keep_copy(struct name_table *table, const char *name)
{
	const size_t size = strlen(name) + 1;

	if (!table->blocks || table->blocks->free_bytes < size) {
		const size_t block_bytes = size > BLOCK_BYTES ? size : BLOCK_BYTES;
		struct name_block *block = malloc(sizeof(*block) + block_bytes);

		if (!block)
			return NULL;
		block->previous = table->blocks;
		block->free_bytes = block_bytes;
		table->blocks = block;
	}
	table->blocks->free_bytes -= size;
	return memcpy(table->blocks->bytes + table->blocks->free_bytes, name, size);
}

enum name_added name_table_add(struct name_table *table, const char *name, uint32_t *number)
{
	if (table->count == table->slot_count / 2 && !grow(table))
		return NAME_NO_MEMORY;

	const uint32_t hash = hash_of(name);
	struct name_slot *slot = slot_of(table, name, hash);

	if (slot->hash) {
		*number = slot->number;
		return NAME_KNOWN;
	}
	table->names[table->count] = keep_copy(table, name);
	if (!table->names[table->count])
		return NAME_NO_MEMORY;
	*number = (uint32_t)table->count++;
	*slot = (struct name_slot){ hash, *number };
	return NAME_NEW;
}

bool name_table_find(const struct name_table *table, const char *name, uint32_t *number)
{
	const struct name_slot *slot = table->count ? slot_of(table, name, hash_of(name)) : NULL;

	if (!slot || !slot->hash)
		return false;
	*number = slot->number;
	return true;
}

void name_table_clear(struct name_table *table)
{
	while (table->blocks) {
		struct name_block *previous = table->blocks->previous;

		free(table->blocks);
		table->blocks = previous;
	}
	free(table->names);
	free(table->slots);
	*table = (struct name_table){ 0 };
}
