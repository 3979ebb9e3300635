/* tournament.h - the least of some numbers that keep changing */

#ifndef CORE_PLAN_TOURNAMENT_H
#define CORE_PLAN_TOURNAMENT_H

#include <math.h>

#include "core/plan/arena.h"
#include "core/plan/keyed.h"

struct player {
	uint64_t key_bits;
	uint64_t index;
};

/* A binary tree whose leaves are the players, and whose other vertices hold the winner below.
 * Of equal keys the lower index wins.
 */
struct tournament {
	struct player *vertices;
	size_t leaf_count;
};

/* Every key starts as INFINITY. Without memory, marks the arena as failed. */
static inline struct tournament tournament_create(size_t player_count, struct arena *arena)
{
	struct tournament tournament = { .leaf_count = 1 };

	while (tournament.leaf_count < player_count)
		tournament.leaf_count *= 2;
	tournament.vertices = ARENA_ARRAY(arena, struct player, 2 * tournament.leaf_count);
	for (size_t i = 0; tournament.vertices && i < 2 * tournament.leaf_count; i++)
		tournament.vertices[i].key_bits = key_to_bits(INFINITY);
	return tournament;
}

/* No branch could predict these matches, so they are decided by masks. */
static inline void tournament_set(struct tournament *tournament, uint32_t index, double key)
{
	struct player winner = { key_to_bits(key), index };
	size_t vertex = tournament->leaf_count + index;

	for (; vertex > 1; vertex /= 2) {
		const struct player rival = tournament->vertices[vertex ^ 1];
		const uint64_t upset = -(uint64_t)(rival.key_bits < winner.key_bits + vertex % 2);

		tournament->vertices[vertex] = winner;
		winner.key_bits ^= (winner.key_bits ^ rival.key_bits) & upset;
		winner.index ^= (winner.index ^ rival.index) & upset;
	}
	tournament->vertices[1] = winner;
}

static inline struct keyed tournament_winner(const struct tournament *tournament)
{
	const struct player winner = tournament->vertices[1];

	return (struct keyed){ key_from_bits(winner.key_bits), (uint32_t)winner.index };
}

#endif
