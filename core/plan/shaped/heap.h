/* heap.h - a queue that yields the earliest entry first */

#ifndef CORE_PLAN_SHAPED_HEAP_H
#define CORE_PLAN_SHAPED_HEAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct entry {
	double seconds;
	uint32_t rank; /* breaks ties, the lower first */
	uint32_t subject;
};

/* Its owner provides room for all the entries that it will hold at once. */
struct heap {
	struct entry *entries;
	size_t count;
};

static inline bool entry_precedes(struct entry a, struct entry b)
{
	return a.seconds < b.seconds || (a.seconds == b.seconds && a.rank < b.rank);
}

static inline void heap_push(struct heap *heap, struct entry entry)
{
	size_t slot = heap->count++;

	for (; slot > 0 && entry_precedes(entry, heap->entries[(slot - 1) / 2]);
	     slot = (slot - 1) / 2)
		heap->entries[slot] = heap->entries[(slot - 1) / 2];
	heap->entries[slot] = entry;
}

/* The heap must not be empty. */
static inline struct entry heap_pop(struct heap *heap)
{
	struct entry *entries = heap->entries;
	const struct entry first = entries[0], last = entries[--heap->count];
	size_t slot = 0;

	for (size_t child = 1; child < heap->count; slot = child, child = 2 * slot + 1) {
		child += child + 1 < heap->count &&
		         entry_precedes(entries[child + 1], entries[child]);
		if (!entry_precedes(entries[child], last))
			break;
		entries[slot] = entries[child];
	}
	entries[slot] = last;
	return first;
}

#endif
