/* tournament.h - the least of some numbers that keep changing */

#ifndef CORE_PLAN_TOURNAMENT_H
#define CORE_PLAN_TOURNAMENT_H

#include <math.h>

#include "core/plan/arena.h"
#include "core/plan/keyed.h"

/* A binary tree whose leaves are the players, and whose other vertices hold the winner below.
 * Of equal keys the lower index wins.
 */
struct tournament {
	struct keyed *vertices;
	size_t leaf_count;
};

/* Every key starts as INFINITY. Without memory, marks the arena as failed. */
static inline struct tournament tournament_create(size_t player_count, struct arena *arena)
{
	struct tournament tournament = { .leaf_count = 1 };

	while (tournament.leaf_count < player_count)
		tournament.leaf_count *= 2;
	tournament.vertices = ARENA_ARRAY(arena, struct keyed, 2 * tournament.leaf_count);
	for (size_t i = 0; tournament.vertices && i < 2 * tournament.leaf_count; i++)
		tournament.vertices[i].key = INFINITY;
	return tournament;
}

static inline void tournament_set(struct tournament *tournament, uint32_t player, double key)
{
	struct keyed *vertices = tournament->vertices;
	size_t vertex = tournament->leaf_count + player;

	vertices[vertex] = (struct keyed){ key, player };
	for (vertex /= 2; vertex > 0; vertex /= 2) {
		const bool right = vertices[2 * vertex + 1].key < vertices[2 * vertex].key;

		vertices[vertex] = vertices[2 * vertex + right];
	}
}

static inline struct keyed tournament_winner(const struct tournament *tournament)
{
	return tournament->vertices[1];
}

#endif
