/* nodeset.h - a set of node indices */

#ifndef CORE_NODESET_H
#define CORE_NODESET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
	NODESET_WORD_BITS = 64
};

struct nodeset {
	size_t node_count; /* members are below this */
	uint64_t words[];
};

/* An empty set, or NULL without memory. */
struct nodeset *nodeset_create(size_t node_count);
struct nodeset *nodeset_copy(const struct nodeset *set);
void nodeset_destroy(struct nodeset *set);

static inline void nodeset_add(struct nodeset *set, size_t node)
{
	set->words[node / NODESET_WORD_BITS] |= UINT64_C(1) << (node % NODESET_WORD_BITS);
}

static inline void nodeset_remove(struct nodeset *set, size_t node)
{
	set->words[node / NODESET_WORD_BITS] &= ~(UINT64_C(1) << (node % NODESET_WORD_BITS));
}

/* Here, NULL stands for the set of all nodes. */
static inline bool nodeset_has(const struct nodeset *set, size_t node)
{
	return !set || (set->words[node / NODESET_WORD_BITS] >> (node % NODESET_WORD_BITS) & 1);
}

/* The first member at or after `node`, or node_count if there is none. */
size_t nodeset_next(const struct nodeset *set, size_t node);
size_t nodeset_count(const struct nodeset *set);
void nodeset_clear(struct nodeset *set);

/* Both sets must have the same node_count. */
void nodeset_unite(struct nodeset *set, const struct nodeset *other);
void nodeset_intersect(struct nodeset *set, const struct nodeset *other);
void nodeset_subtract(struct nodeset *set, const struct nodeset *other);
bool nodeset_overlaps(const struct nodeset *a, const struct nodeset *b);
bool nodeset_equal(const struct nodeset *a, const struct nodeset *b);

/* As nodeset_overlaps(), where NULL stands for all nodes. */
static inline bool nodeset_may_overlap(const struct nodeset *a, const struct nodeset *b)
{
	return a == b || !a || !b || nodeset_overlaps(a, b);
}

#endif
