/* exchange.c - the best trade between two hands of tasks, by meeting in the middle */

#include "core/plan/serial/exchange.h"

#include <math.h>

enum {
	MOST_PARTS = 1 << EXCHANGE_LARGEST_HAND
};

/* Some of a hand's tasks. */
struct part {
	double work_seconds;
	unsigned members; /* one bit each */
};

struct hand {
	uint32_t tasks[EXCHANGE_LARGEST_HAND];
	size_t task_count;
	const struct part *parts; /* all that may be traded, by rising work */
	size_t part_count;
	struct part storage[2][MOST_PARTS];
};

/* `queued_count` is how many the machine's queue holds before. */
static void enqueue(struct exchange *exchange, uint32_t machine, uint32_t task, size_t queued_count)
{
	uint32_t *last = &exchange->last_of[machine];

	if (queued_count == 0) {
		exchange->next_of[task] = task;
	} else {
		exchange->next_of[task] = exchange->next_of[*last];
		exchange->next_of[*last] = task;
	}
	/* Joining at either end keeps the queue shuffled, so that hands do not repeat. */
	if (queued_count == 0 || chance_below(&exchange->chance, 4) > 0)
		*last = task;
}

static uint32_t dequeue(struct exchange *exchange, uint32_t machine)
{
	const uint32_t last = exchange->last_of[machine], first = exchange->next_of[last];

	exchange->next_of[last] = exchange->next_of[first];
	return first;
}

static void take_back(struct exchange *exchange, uint32_t machine, uint32_t task)
{
	enqueue(exchange, machine, task, exchange->assignment->loads[machine].task_count);
	assignment_move(exchange->assignment, exchange->fleet, task, machine);
}

struct exchange exchange_open(struct assignment *assignment, const struct fleet *fleet,
                              size_t hand_size, struct arena *arena)
{
	struct exchange exchange = {
		.fleet = fleet,
		.assignment = assignment,
		.next_of = ARENA_ARRAY(arena, uint32_t, fleet->problem->task_count),
		.last_of = ARENA_ARRAY(arena, uint32_t, fleet->count),
		.hand_size = fewer(hand_size, EXCHANGE_LARGEST_HAND),
	};

	if (arena->failed)
		return exchange;
	for (size_t i = 0; i < fleet->count; i++)
		assignment->loads[i] = (struct load){ 0 };
	for (uint32_t task = 0; task < fleet->problem->task_count; task++) {
		const uint32_t machine = assignment->machine_of[task];

		assignment->machine_of[task] = UNASSIGNED;
		take_back(&exchange, machine, task);
	}
	return exchange;
}

/* Doubles the list of parts: each without the task, merged with each with it. */
static void add_parts(struct hand *hand, struct part task)
{
	const struct part *old = hand->parts;
	struct part *merged = hand->storage[old == hand->storage[0]];
	const size_t count = hand->part_count;
	const struct part all = { old[count - 1].work_seconds + task.work_seconds,
		                  old[count - 1].members | task.members };

	/* The heavier half are the complements of the lighter, so only that need be merged. */
	for (size_t without = 0, with = 0; without + with < count;) {
		const double with_seconds = old[with].work_seconds + task.work_seconds;
		const bool lighter = with_seconds < old[without].work_seconds;
		const struct part part = {
			lesser(with_seconds, old[without].work_seconds),
			old[lighter ? with : without].members | task.members * lighter,
		};

		merged[without + with] = part;
		merged[2 * count - 1 - without - with] =
			(struct part){ all.work_seconds - part.work_seconds,
			               all.members ^ part.members };
		with += lighter;
		without += !lighter;
	}
	hand->parts = merged;
	hand->part_count = 2 * count;
}

/* Takes tasks off the machine. They are unassigned until they are played. */
static void draw(struct exchange *exchange, struct hand *hand, uint32_t machine, uint32_t partner)
{
	struct load *load = &exchange->assignment->loads[machine];

	hand->task_count = fewer(exchange->hand_size, load->task_count);
	hand->storage[0][0] = (struct part){ 0 };
	hand->parts = hand->storage[0];
	hand->part_count = 1;
	for (size_t i = 0; i < hand->task_count; i++) {
		const uint32_t task = hand->tasks[i] = dequeue(exchange, machine);
		const double work_seconds = exchange->fleet->problem->tasks[task].work_seconds;

		exchange->assignment->machine_of[task] = UNASSIGNED;
		load->work_seconds -= work_seconds;
		load->task_count--;
		if (fleet_allows(exchange->fleet, task, partner))
			add_parts(hand, (struct part){ work_seconds, 1U << i });
	}
}

static void play(struct exchange *exchange, const struct hand *hand, unsigned traded,
                 uint32_t machine, uint32_t partner)
{
	for (size_t i = 0; i < hand->task_count; i++)
		take_back(exchange, traded >> i & 1 ? partner : machine, hand->tasks[i]);
}

bool exchange_trade(struct exchange *exchange, uint32_t from, uint32_t to, struct shift shift)
{
	const double least_seconds = ROUNDING * exchange->assignment->loads[from].work_seconds;
	struct hand giver, taker;
	unsigned given = 0, returned = 0;
	double least_miss = INFINITY;

	draw(exchange, &giver, from, to);
	draw(exchange, &taker, to, from);
	for (size_t i = 0, j = 0; i < giver.part_count && j < taker.part_count;) {
		const double net = giver.parts[i].work_seconds - taker.parts[j].work_seconds;
		const double miss = fabs(net - shift.ideal_seconds);
		const bool too_much = net > shift.ideal_seconds;

		if ((miss < least_miss) & (net > least_seconds) & (net <= shift.most_seconds)) {
			least_miss = miss;
			given = giver.parts[i].members;
			returned = taker.parts[j].members;
		}
		i += !too_much;
		j += too_much;
	}
	play(exchange, &giver, given, from, to);
	play(exchange, &taker, returned, to, from);
	return given != 0;
}
