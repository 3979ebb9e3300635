/* event_heap.c - a binary heap */

#include "cli/replay/simulation/event_heap.h"

#include <stdlib.h>

#include "cli/output/message.h"

void event_heap_push(struct event_heap *heap, struct event event)
{
	if (heap->count == heap->capacity) {
		heap->capacity = 2 * heap->capacity + 1;
		heap->events = must(reallocarray(heap->events, heap->capacity, sizeof(event)));
	}

	struct event *events = heap->events;
	size_t at = heap->count++;

	for (; at > 0 && event.seconds < events[(at - 1) / 2].seconds; at = (at - 1) / 2)
		events[at] = events[(at - 1) / 2];
	events[at] = event;
}

struct event event_heap_pop(struct event_heap *heap)
{
	struct event *events = heap->events;
	const size_t count = --heap->count;
	const struct event first = events[0], last = events[count];
	size_t at = 0;

	for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
		child += child + 1 < count && events[child + 1].seconds < events[child].seconds;
		if (last.seconds <= events[child].seconds)
			break;
		events[at] = events[child];
	}
	events[at] = last;
	return first;
}
