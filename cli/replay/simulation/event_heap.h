/* event_heap.h - things that will happen, soonest first */

#ifndef CLI_REPLAY_SIMULATION_EVENT_HEAP_H
#define CLI_REPLAY_SIMULATION_EVENT_HEAP_H

#include <math.h>
#include <stddef.h>

struct event {
	double seconds;
	size_t subject; /* a job or a node */
	double amount;
};

/* All zero is empty. Its owner frees `events`. */
struct event_heap {
	struct event *events;
	size_t count, capacity;
};

static inline double event_heap_next_seconds(const struct event_heap *heap)
{
	return heap->count ? heap->events->seconds : INFINITY;
}

void event_heap_push(struct event_heap *heap, struct event event);
struct event event_heap_pop(struct event_heap *heap);

#endif
