/* balance.c - two ways to polish an assignment by trades between pairs of machines */

#include "core/plan/serial/balance.h"

#include "core/plan/serial/exchange.h"
#include "core/plan/tournament.h"

enum {
	/* Levelling ends when the last machine has found no trade in so many attempts. */
	MOST_FAILURES = 200,
	MOST_TRADES_TO_PACK_ONE = 16,
};

struct scales {
	struct exchange exchange;
	struct tournament earliest; /* keyed by end time */
	struct tournament latest;   /* keyed by its negative */
};

static double end_seconds(const struct exchange *exchange, size_t machine)
{
	return machine_end_seconds(&exchange->fleet->machines[machine],
	                           exchange->assignment->loads[machine].work_seconds);
}

/* The count of machines up to the last one in use. */
static size_t count_in_use(const struct assignment *assignment, const struct fleet *fleet)
{
	size_t count = fleet->count;

	while (count > 1 && assignment->loads[count - 1].task_count == 0)
		count--;
	return count;
}

/* Trades go only to machines that are paid for: waking one is not a matter of polish. */
static bool is_awake(const struct exchange *exchange, size_t machine)
{
	return exchange->assignment->loads[machine].task_count > 0 ||
	       exchange->fleet->machines[machine].wake_joules == 0;
}

static void weigh(struct scales *scales, uint32_t machine)
{
	const struct exchange *exchange = &scales->exchange;
	const double seconds = end_seconds(exchange, machine);
	const bool busy = exchange->assignment->loads[machine].task_count > 0;

	tournament_set(&scales->earliest, machine,
	               is_awake(exchange, machine) ? seconds : INFINITY);
	tournament_set(&scales->latest, machine, busy ? -seconds : INFINITY);
}

/* Tries to make the two end together. */
static bool even_out(struct scales *scales, uint32_t late, uint32_t early)
{
	struct exchange *exchange = &scales->exchange;
	const struct machine *machines = exchange->fleet->machines;
	const double late_seconds = end_seconds(exchange, late);
	const double lead_seconds = late_seconds * (1 - ROUNDING) - end_seconds(exchange, early);
	const struct shift shift = {
		.ideal_seconds =
			lead_seconds / (1 / machines[late].speed + 1 / machines[early].speed),
		.most_seconds = lead_seconds * machines[early].speed,
	};

	if (!(lead_seconds > 0) || !is_awake(exchange, early) ||
	    !exchange_trade(exchange, late, early, shift))
		return false;
	weigh(scales, late);
	weigh(scales, early);
	return true;
}

/* When the machines would end if their work could be shared out perfectly. */
static double level_seconds(const struct exchange *exchange, size_t count)
{
	double work_seconds = 0, speed = 0;

	for (size_t i = 0; i < count; i++) {
		const struct machine *machine = &exchange->fleet->machines[i];

		if (is_awake(exchange, i) && (exchange->assignment->loads[i].task_count > 0 ||
		                              machine->ready_seconds == 0)) {
			work_seconds += end_seconds(exchange, i) * machine->speed;
			speed += machine->speed;
		}
	}
	return work_seconds / speed;
}

static void level(struct scales *scales, size_t count, struct effort effort)
{
	const size_t most_failures = fewer(4 * count, MOST_FAILURES);
	const double enough_seconds = level_seconds(&scales->exchange, count) * (1 + effort.gap);

	for (uint32_t machine = 0; machine < count; machine++)
		weigh(scales, machine);
	for (size_t i = 0, failures = 0; i < effort.trade_count && failures < most_failures; i++) {
		const struct keyed latest = tournament_winner(&scales->latest);
		const struct keyed earliest = tournament_winner(&scales->earliest);
		const uint32_t partner = failures == 0
		                                 ? earliest.index
		                                 : chance_below(&scales->exchange.chance, count);

		if (-latest.key <= enough_seconds)
			break;
		failures = even_out(scales, latest.index, partner) ? 0 : failures + 1;
	}
}

enum outcome balance_level(struct assignment *assignment, const struct fleet *fleet,
                           struct effort effort)
{
	const size_t count = count_in_use(assignment, fleet);
	struct arena arena = { 0 };
	struct scales scales = {
		.exchange = exchange_open(assignment, fleet, effort.hand_size, &arena),
		.earliest = tournament_create(count, &arena),
		.latest = tournament_create(count, &arena),
	};

	if (!arena.failed)
		level(&scales, count, effort);
	arena_release(&arena);
	return arena.failed ? OUTCOME_NO_MEMORY : OUTCOME_OK;
}

/* Fills the machine from those from `first_dearer` on. Every other attempt goes to the dearest,
 * where the saving is greatest; the rest widen the choice of tasks.
 */
static void pack_one(struct exchange *exchange, uint32_t machine, size_t first_dearer,
                     size_t in_use, double deadline_seconds, struct effort effort)
{
	const double capacity =
		machine_capacity(&exchange->fleet->machines[machine], deadline_seconds);

	for (size_t i = 0; i < effort.trade_count && is_awake(exchange, machine); i++) {
		const double room = capacity - exchange->assignment->loads[machine].work_seconds;
		const size_t choices = (in_use - first_dearer + 3) / 4 * (i % 2 ? 4 : 1);
		const size_t dearer =
			in_use - 1 -
			chance_below(&exchange->chance, fewer(choices, in_use - first_dearer));

		if (!(room > 0 && room > capacity * effort.gap))
			break;
		exchange_trade(exchange, (uint32_t)dearer, machine, (struct shift){ room, room });
	}
}

static void pack(struct exchange *exchange, struct effort effort)
{
	const struct fleet *fleet = exchange->fleet;
	const double deadline_seconds =
		assignment_score(exchange->assignment, fleet).makespan_seconds;
	const size_t in_use = count_in_use(exchange->assignment, fleet);
	size_t first_dearer = 0;

	effort.trade_count = fewer(effort.trade_count / in_use + 1, MOST_TRADES_TO_PACK_ONE);
	for (uint32_t machine = 0; machine < in_use; machine++) {
		while (first_dearer < in_use && !(fleet->machines[first_dearer].joules_per_work >
		                                  fleet->machines[machine].joules_per_work))
			first_dearer++;
		if (first_dearer == in_use)
			break;
		pack_one(exchange, machine, first_dearer, in_use, deadline_seconds, effort);
	}
}

enum outcome balance_pack(struct assignment *assignment, const struct fleet *fleet,
                          struct effort effort)
{
	struct arena arena = { 0 };
	struct exchange exchange = exchange_open(assignment, fleet, effort.hand_size, &arena);

	if (!arena.failed)
		pack(&exchange, effort);
	arena_release(&arena);
	return arena.failed ? OUTCOME_NO_MEMORY : OUTCOME_OK;
}
