/* calendar.c - from when each node's CPUs and GPUs are free for good */

#include "core/plan/shaped/calendar.h"

#include <math.h>
#include <string.h>

enum {
	FIRST_CAPACITY = 2
};

static struct agenda *create_agendas(const struct problem *problem, struct arena *arena)
{
	struct agenda *agendas = ARENA_ARRAY(arena, struct agenda, problem->host_count);
	struct release *releases =
		ARENA_ARRAY(arena, struct release, FIRST_CAPACITY * problem->host_count);

	for (size_t node = 0; !arena->failed && node < problem->host_count; node++)
		agendas[node] =
			(struct agenda){ releases + FIRST_CAPACITY * node, 0, FIRST_CAPACITY };
	return agendas;
}

struct calendar calendar_create(const struct problem *problem, struct arena *arena)
{
	struct calendar calendar = { problem, create_agendas(problem, arena), NULL, arena };

	if (problem_has(problem, JOB_WITH_GPUS))
		calendar.gpus = create_agendas(problem, arena);
	return calendar;
}

static enum outcome add_release(struct agenda *agenda, struct release release, struct arena *arena)
{
	size_t slot = agenda->count;

	while (slot > 0 && agenda->releases[slot - 1].seconds > release.seconds)
		slot--;
	if (slot > 0 && agenda->releases[slot - 1].seconds == release.seconds) {
		agenda->releases[slot - 1].amount += release.amount;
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

/* Takes from the releases before `end`, the latest first. */
static void take(struct agenda *agenda, size_t end, uint32_t amount)
{
	size_t kept = end;

	for (; kept > 0 && agenda->releases[kept - 1].amount <= amount; kept--)
		amount -= agenda->releases[kept - 1].amount;
	if (kept > 0)
		agenda->releases[kept - 1].amount -= amount;
	memmove(agenda->releases + kept, agenda->releases + end,
	        (agenda->count - end) * sizeof(*agenda->releases));
	agenda->count -= end - kept;
}

/* Bookings may overfill a node. It then has room only as the last of them leave, so each takes
 * what is free soonest.
 */
static enum outcome book(struct agenda *agenda, struct release wanted, struct arena *arena)
{
	struct release release = { wanted.seconds, 0 };

	while (release.amount < wanted.amount && agenda->count > 0 &&
	       agenda->releases[0].seconds < release.seconds) {
		const uint32_t amount =
			(uint32_t)fewer(agenda->releases[0].amount, wanted.amount - release.amount);

		take(agenda, 1, amount);
		release.amount += amount;
	}
	return release.amount > 0 ? add_release(agenda, release, arena) : OUTCOME_OK;
}

static void start_over(struct agenda *agenda, struct release release)
{
	agenda->releases[0] = release;
	agenda->count = 1;
}

enum outcome calendar_reset(struct calendar *calendar)
{
	const struct problem *problem = calendar->problem;
	enum outcome outcome = OUTCOME_OK;

	for (size_t node = 0; node < problem->host_count; node++) {
		const struct host *host = &problem->hosts[node];

		start_over(&calendar->cpus[node],
		           (struct release){ host->wake_seconds, host->cpus });
		if (calendar->gpus)
			start_over(&calendar->gpus[node],
			           (struct release){ host->wake_seconds, host->gpu_parts });
	}
	for (size_t i = 0; i < problem->batch->booking_count && outcome == OUTCOME_OK; i++) {
		const struct share share = problem->batch->bookings[i].share;
		const double seconds = lesser(problem->batch->bookings[i].end_seconds,
		                              problem->hosts[share.node].booked_seconds);

		outcome = book(&calendar->cpus[share.node], (struct release){ seconds, share.cpus },
		               calendar->arena);
		if (outcome == OUTCOME_OK && calendar->gpus)
			outcome =
				book(&calendar->gpus[share.node],
			             (struct release){ seconds, share.gpu_parts }, calendar->arena);
	}
	return outcome;
}

static double free_seconds(const struct agenda *agenda, uint32_t amount)
{
	for (size_t i = 0; i < agenda->count; i++) {
		if (agenda->releases[i].amount >= amount)
			return agenda->releases[i].seconds;
		amount -= agenda->releases[i].amount;
	}
	return INFINITY;
}

double calendar_free_seconds(const struct calendar *calendar, struct share share)
{
	const double seconds = free_seconds(&calendar->cpus[share.node], share.cpus);

	if (share.gpu_parts == 0)
		return seconds;
	return greater(free_seconds(&calendar->gpus[share.node], share.gpu_parts), seconds);
}

static uint32_t free_amount(const struct agenda *agenda, double seconds)
{
	uint32_t amount = 0;

	for (size_t i = 0; i < agenda->count && agenda->releases[i].seconds <= seconds; i++)
		amount += agenda->releases[i].amount;
	return amount;
}

uint32_t calendar_free_cpus(const struct calendar *calendar, uint32_t node, double seconds)
{
	return free_amount(&calendar->cpus[node], seconds);
}

/* Each free GPU keeps as many CPUs as the batch's tasks take with one, and at least one. */
static uint32_t spare_of(const struct calendar *calendar, uint32_t cpus, uint32_t gpu_parts)
{
	const double each = greater(calendar->problem->demands[JOB_WITH_GPUS].work.cpus_per_gpu, 1);

	return (uint32_t)greater(cpus - each * gpu_parts * ((1 - ROUNDING) / GPU_PARTS), 0);
}

double calendar_spare_seconds(const struct calendar *calendar, struct share share)
{
	const struct agenda *cpus = &calendar->cpus[share.node],
			    *gpus = &calendar->gpus[share.node];
	uint32_t free_cpus = 0, free_gpu_parts = 0;

	for (size_t i = 0, next = 0; i < cpus->count; i++) {
		const double seconds = cpus->releases[i].seconds;

		free_cpus += cpus->releases[i].amount;
		while (next < gpus->count && gpus->releases[next].seconds <= seconds)
			free_gpu_parts += gpus->releases[next++].amount;
		if (free_cpus >= share.cpus &&
		    spare_of(calendar, free_cpus, free_gpu_parts) >= share.cpus)
			return seconds;
	}
	return INFINITY;
}

uint32_t calendar_spare_cpus(const struct calendar *calendar, uint32_t node, double seconds)
{
	return spare_of(calendar, free_amount(&calendar->cpus[node], seconds),
	                free_amount(&calendar->gpus[node], seconds));
}

static enum outcome hold(struct agenda *agenda, double start_seconds, struct release release,
                         struct arena *arena)
{
	size_t end = 0;

	while (end < agenda->count && agenda->releases[end].seconds <= start_seconds)
		end++;
	take(agenda, end, release.amount);
	return add_release(agenda, release, arena);
}

enum outcome calendar_hold(struct calendar *calendar, struct share share, double start_seconds,
                           double end_seconds)
{
	if (share.gpu_parts > 0 &&
	    hold(&calendar->gpus[share.node], start_seconds,
	         (struct release){ end_seconds, share.gpu_parts }, calendar->arena) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	return hold(&calendar->cpus[share.node], start_seconds,
	            (struct release){ end_seconds, share.cpus }, calendar->arena);
}
