/* arena.h - memory that is taken piece by piece and given back all at once */

#ifndef CORE_PLAN_ARENA_H
#define CORE_PLAN_ARENA_H

#include <stdbool.h>
#include <stddef.h>

/* Starts out as { 0 }. A failure is remembered, so a run of takes needs one check. */
struct arena {
	struct arena_block *newest;
	bool failed;
};

/* A zeroed array, even for a count of 0, or NULL without memory. */
void *arena_take(struct arena *arena, size_t count, size_t size);
void arena_release(struct arena *arena);

#define ARENA_ARRAY(arena, type, count) ((type *)arena_take(arena, count, sizeof(type)))

#endif
