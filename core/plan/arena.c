/* arena.c - memory that is taken piece by piece and given back all at once */

#include "core/plan/arena.h"

#include <stdint.h>
#include <stdlib.h>

/* Each piece is an allocation of its own, so that memory checkers see its bounds. */
struct arena_block {
	struct arena_block *older;
	max_align_t bytes[];
};

void *arena_take(struct arena *arena, size_t count, size_t size)
{
	struct arena_block *block = NULL;

	if (count <= (SIZE_MAX - sizeof(*block)) / size)
		block = calloc(1, sizeof(*block) + count * size);
	if (!block) {
		arena->failed = true;
		return NULL;
	}
	block->older = arena->newest;
	arena->newest = block;
	return block->bytes;
}

void arena_release(struct arena *arena)
{
	while (arena->newest) {
		struct arena_block *older = arena->newest->older;

		free(arena->newest);
		arena->newest = older;
	}
}
