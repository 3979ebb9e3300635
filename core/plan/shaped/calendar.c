/* calendar.c - from when each node's CPUs are free for good */

#include "core/plan/shaped/calendar.h"

#include <math.h>
#include <string.h>

enum {
	FIRST_CAPACITY = 2
};

struct calendar calendar_create(const struct problem *problem, struct arena *arena)
{
	struct agenda *agendas = ARENA_ARRAY(arena, struct agenda, problem->host_count);
	struct release *releases =
		ARENA_ARRAY(arena, struct release, FIRST_CAPACITY * problem->host_count);

	for (size_t node = 0; !arena->failed && node < problem->host_count; node++)
		agendas[node] =
			(struct agenda){ releases + FIRST_CAPACITY * node, 0, FIRST_CAPACITY };
	return (struct calendar){ problem, agendas, arena };
}

static enum outcome add_release(struct agenda *agenda, struct release release, struct arena *arena)
{
	size_t slot = agenda->count;

	while (slot > 0 && agenda->releases[slot - 1].seconds > release.seconds)
		slot--;
	if (slot > 0 && agenda->releases[slot - 1].seconds == release.seconds) {
		agenda->releases[slot - 1].cpus += release.cpus;
		return OUTCOME_OK;
	}
	if (agenda->count == agenda->capacity) {
		struct release *larger = ARENA_ARRAY(arena, struct release, 4 * agenda->capacity);

		if (!larger)
			return OUTCOME_NO_MEMORY;
		memcpy(larger, agenda->releases, agenda->count * sizeof(*larger));
		agenda->releases = larger;
		agenda->capacity *= 4;
	}
	memmove(agenda->releases + slot + 1, agenda->releases + slot,
	        (agenda->count++ - slot) * sizeof(release));
	agenda->releases[slot] = release;
	return OUTCOME_OK;
}

/* Takes CPUs from the releases before `end`, the latest first. */
static void take_cpus(struct agenda *agenda, size_t end, uint32_t cpus)
{
	size_t kept = end;

	for (; kept > 0 && agenda->releases[kept - 1].cpus <= cpus; kept--)
		cpus -= agenda->releases[kept - 1].cpus;
	if (kept > 0)
		agenda->releases[kept - 1].cpus -= cpus;
	memmove(agenda->releases + kept, agenda->releases + end,
	        (agenda->count - end) * sizeof(*agenda->releases));
	agenda->count -= end - kept;
}

/* Bookings may overfill a node. It then has room only as the last of them leave, so each takes
 * the CPUs that are free soonest.
 */
static enum outcome book(struct calendar *calendar, const struct booking *booking)
{
	const struct host *host = &calendar->problem->hosts[booking->share.node];
	struct agenda *agenda = &calendar->agendas[booking->share.node];
	struct release release = { lesser(booking->end_seconds, host->booked_seconds), 0 };

	while (release.cpus < booking->share.cpus && agenda->count > 0 &&
	       agenda->releases[0].seconds < release.seconds) {
		const uint32_t cpus = (uint32_t)fewer(agenda->releases[0].cpus,
		                                      booking->share.cpus - release.cpus);

		take_cpus(agenda, 1, cpus);
		release.cpus += cpus;
	}
	return release.cpus > 0 ? add_release(agenda, release, calendar->arena) : OUTCOME_OK;
}

enum outcome calendar_reset(struct calendar *calendar)
{
	const struct problem *problem = calendar->problem;

	for (size_t node = 0; node < problem->host_count; node++) {
		const struct host *host = &problem->hosts[node];

		calendar->agendas[node].releases[0] =
			(struct release){ host->wake_seconds, host->cpus };
		calendar->agendas[node].count = 1;
	}
	for (size_t i = 0; i < problem->batch->booking_count; i++) {
		if (book(calendar, &problem->batch->bookings[i]) != OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
	}
	return OUTCOME_OK;
}

double calendar_free_seconds(const struct calendar *calendar, struct share share)
{
	const struct agenda *agenda = &calendar->agendas[share.node];

	for (size_t i = 0; i < agenda->count; i++) {
		if (agenda->releases[i].cpus >= share.cpus)
			return agenda->releases[i].seconds;
		share.cpus -= agenda->releases[i].cpus;
	}
	return INFINITY;
}

uint32_t calendar_free_cpus(const struct calendar *calendar, uint32_t node, double seconds)
{
	const struct agenda *agenda = &calendar->agendas[node];
	uint32_t cpus = 0;

	for (size_t i = 0; i < agenda->count && agenda->releases[i].seconds <= seconds; i++)
		cpus += agenda->releases[i].cpus;
	return cpus;
}

enum outcome calendar_hold(struct calendar *calendar, struct share share, double start_seconds,
                           double end_seconds)
{
	struct agenda *agenda = &calendar->agendas[share.node];
	size_t end = 0;

	while (end < agenda->count && agenda->releases[end].seconds <= start_seconds)
		end++;
	take_cpus(agenda, end, share.cpus);
	return add_release(agenda, (struct release){ end_seconds, share.cpus }, calendar->arena);
}
