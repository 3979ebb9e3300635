/* nodeset.c - a set of node indices, one bit each */

#include "core/nodeset.h"

#include <stdlib.h>
#include <string.h>

static size_t words_for(size_t node_count)
{
	return (node_count + NODESET_WORD_BITS - 1) / NODESET_WORD_BITS;
}

static size_t bytes_for(size_t node_count)
{
	return words_for(node_count) * sizeof(uint64_t);
}

struct nodeset *nodeset_create(size_t node_count)
{
	struct nodeset *set = calloc(1, sizeof(*set) + bytes_for(node_count));

	if (set)
		set->node_count = node_count;
	return set;
}

struct nodeset *nodeset_copy(const struct nodeset *set)
{
	struct nodeset *copy = nodeset_create(set->node_count);

	if (copy)
		memcpy(copy->words, set->words, bytes_for(set->node_count));
	return copy;
}

void nodeset_destroy(struct nodeset *set)
{
	free(set);
}

size_t nodeset_next(const struct nodeset *set, size_t node)
{
	while (node < set->node_count) {
		const size_t offset = node % NODESET_WORD_BITS;
		const uint64_t rest = set->words[node / NODESET_WORD_BITS] >> offset;

		if (rest)
			return node + (size_t)__builtin_ctzll(rest);
		node += NODESET_WORD_BITS - offset;
	}
	return set->node_count;
}

size_t nodeset_count(const struct nodeset *set)
{
	size_t count = 0;

	for (size_t i = 0; i < words_for(set->node_count); i++)
		count += (size_t)__builtin_popcountll(set->words[i]);
	return count;
}

void nodeset_clear(struct nodeset *set)
{
	memset(set->words, 0, bytes_for(set->node_count));
}

void nodeset_unite(struct nodeset *set, const struct nodeset *other)
{
	for (size_t i = 0; i < words_for(set->node_count); i++)
		set->words[i] |= other->words[i];
}

void nodeset_intersect(struct nodeset *set, const struct nodeset *other)
{
	for (size_t i = 0; i < words_for(set->node_count); i++)
		set->words[i] &= other->words[i];
}

void nodeset_subtract(struct nodeset *set, const struct nodeset *other)
{
	for (size_t i = 0; i < words_for(set->node_count); i++)
		set->words[i] &= ~other->words[i];
}

bool nodeset_overlaps(const struct nodeset *a, const struct nodeset *b)
{
	for (size_t i = 0; i < words_for(a->node_count); i++) {
		if (a->words[i] & b->words[i])
			return true;
	}
	return false;
}

bool nodeset_equal(const struct nodeset *a, const struct nodeset *b)
{
	return memcmp(a->words, b->words, bytes_for(a->node_count)) == 0;
}
