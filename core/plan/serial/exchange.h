/* exchange.h - shift a chosen amount of work between two machines by trading tasks */

#ifndef CORE_PLAN_SERIAL_EXCHANGE_H
#define CORE_PLAN_SERIAL_EXCHANGE_H

#include "core/plan/serial/assignment.h"

enum {
	EXCHANGE_LARGEST_HAND = 8
};

/* Each machine's tasks, in a queue. A trade draws a hand from the front and returns it to the
 * back, so it takes the same time however many tasks a machine has.
 */
struct exchange {
	const struct fleet *fleet;
	struct assignment *assignment;
	uint32_t *next_of; /* for each task; the queues are rings */
	uint32_t *last_of; /* for each machine that has a task */
	size_t hand_size;
	struct chance chance;
};

/* The net work to shift: above 0, at most `most`, and as near `ideal` as can be. */
struct shift {
	double ideal_seconds;
	double most_seconds;
};

/* For a complete assignment, which from then on only trades may change. Without memory, marks
 * the arena as failed.
 */
struct exchange exchange_open(struct assignment *assignment, const struct fleet *fleet,
                              size_t hand_size, struct arena *arena);

/* Makes the best trade of any part of one hand for any part of the other, if there is one. */
bool exchange_trade(struct exchange *exchange, uint32_t from, uint32_t to, struct shift shift);

#endif
