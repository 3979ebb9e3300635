/* lpt.c - longest task first, each to the machine where it ends soonest */

#include "core/plan/serial/lpt.h"

#include "core/plan/tournament.h"

enum {
	/* Past so many comparisons of a task with a team, close speeds share a team. */
	COMPARISON_BUDGET = 25000000,
	BUCKETS_PER_OCTAVE = 16,
};

/* Machines of one speed and cell. Only the one that is free soonest can win a task. */
struct team {
	const struct keyed *members; /* in order of precedence */
	struct tournament free_seconds;
	/* The one that is free soonest, copied here to keep the scan of teams in cache. */
	struct machine captain;
	uint32_t captain_index;
};

struct league {
	struct team *teams;
	size_t team_count;
};

static double speed_bucket(double speed)
{
	int octave;
	const double fraction = frexp(speed, &octave);

	return ldexp(floor(fraction * 2 * BUCKETS_PER_OCTAVE), octave);
}

static bool starts_team(const struct keyed *order, size_t i, const struct fleet *fleet)
{
	return i == 0 || order[i].key != order[i - 1].key ||
	       fleet->machines[order[i].index].cell != fleet->machines[order[i - 1].index].cell;
}

/* Sorts machines into teams, and counts them. Returns 0 without memory. */
static size_t sort_into_teams(struct keyed *order, const struct fleet *fleet, size_t first,
                              size_t count, bool bucketed)
{
	size_t team_count = 0;

	for (size_t i = 0; i < count; i++)
		order[i] = (struct keyed){ fleet->machines[first + i].cell, (uint32_t)(first + i) };
	if (keyed_sort(order, count) != OUTCOME_OK)
		return 0;
	for (size_t i = 0; i < count; i++) {
		const double speed = fleet->machines[order[i].index].speed;

		order[i].key = bucketed ? speed_bucket(speed) : speed;
	}
	if (keyed_sort(order, count) != OUTCOME_OK)
		return 0;
	for (size_t i = 0; i < count; i++)
		team_count += starts_team(order, i, fleet);
	return team_count;
}

static void team_update(struct team *team, uint32_t member, const struct assignment *assignment,
                        const struct fleet *fleet)
{
	const uint32_t machine = team->members[member].index;

	tournament_set(&team->free_seconds, member,
	               machine_end_seconds(&fleet->machines[machine],
	                                   assignment->loads[machine].work_seconds));

	const struct keyed winner = tournament_winner(&team->free_seconds);

	team->captain_index = team->members[winner.index].index;
	team->captain = fleet->machines[team->captain_index];
	team->captain.ready_seconds = winner.key;
}

static enum outcome league_form(struct league *league, const struct assignment *assignment,
                                const struct fleet *fleet, size_t first, size_t count,
                                struct arena *arena)
{
	struct keyed *order = ARENA_ARRAY(arena, struct keyed, count);
	size_t team_count = order ? sort_into_teams(order, fleet, first, count, false) : 0;

	if (team_count * fleet->problem->task_count > COMPARISON_BUDGET)
		team_count = sort_into_teams(order, fleet, first, count, true);
	league->teams = team_count > 0 ? ARENA_ARRAY(arena, struct team, team_count) : NULL;
	if (!league->teams)
		return OUTCOME_NO_MEMORY;
	for (size_t start = 0, end = 1; start < count; start = end++) {
		struct team *team = &league->teams[league->team_count++];

		while (end < count && !starts_team(order, end, fleet))
			end++;
		team->members = order + start;
		team->free_seconds = tournament_create(end - start, arena);
		if (arena->failed)
			return OUTCOME_NO_MEMORY;
		for (uint32_t member = 0; member < end - start; member++)
			team_update(team, member, assignment, fleet);
	}
	return OUTCOME_OK;
}

/* NULL if the task may use none of them. */
static struct team *soonest_team(const struct league *league, const struct problem *problem,
                                 const struct task *task)
{
	const struct nodeset *allowed = problem_scope(problem, task)->allowed;
	struct team *best = NULL;
	double best_seconds = 0;

	for (size_t i = 0; i < league->team_count; i++) {
		struct team *team = &league->teams[i];
		const double seconds = machine_end_seconds(&team->captain, task->work_seconds);

		if (best && (seconds > best_seconds || (seconds == best_seconds &&
		                                        team->captain_index > best->captain_index)))
			continue;
		if (nodeset_has(allowed, team->captain.node)) {
			best = team;
			best_seconds = seconds;
		}
	}
	return best;
}

/* Assigns what it can among `count` machines from `first`. */
static enum outcome assign_among(struct assignment *assignment, const struct fleet *fleet,
                                 size_t first, size_t count)
{
	const struct problem *problem = fleet->problem;
	struct arena arena = { 0 };
	struct league league = { 0 };
	enum outcome outcome = OUTCOME_OK;

	for (size_t task = 0; task < problem->task_count; task++) {
		if (assignment->machine_of[task] != UNASSIGNED)
			continue;
		if (!league.teams)
			outcome = league_form(&league, assignment, fleet, first, count, &arena);
		if (outcome != OUTCOME_OK)
			break;

		struct team *team = soonest_team(&league, problem, &problem->tasks[task]);

		if (!team)
			continue;
		assignment_move(assignment, fleet, task, team->captain_index);
		team_update(team, tournament_winner(&team->free_seconds).index, assignment, fleet);
	}
	arena_release(&arena);
	return outcome;
}

enum outcome lpt_complete(struct assignment *assignment, const struct fleet *fleet,
                          size_t kept_count)
{
	if (assign_among(assignment, fleet, 0, kept_count) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	return assign_among(assignment, fleet, kept_count, fleet->count - kept_count);
}

static bool loads_can_change_hands(const struct assignment *assignment, const struct fleet *fleet,
                                   size_t kept_count)
{
	const struct machine *first = &fleet->machines[0];

	for (size_t i = 1; i < fleet->count; i++) {
		const struct machine *machine = &fleet->machines[i];
		const bool stands_in = machine->cell == first->cell &&
		                       machine->ready_seconds == first->ready_seconds;

		if (machine->speed != first->speed ||
		    (i < kept_count ? !stands_in : assignment->loads[i].task_count > 0))
			return false;
	}
	return true;
}

enum outcome lpt_hand_over(struct assignment *assignment, const struct fleet *fleet,
                           size_t kept_count)
{
	if (!loads_can_change_hands(assignment, fleet, kept_count))
		return OUTCOME_OK;

	struct arena arena = { 0 };
	struct keyed *order = ARENA_ARRAY(&arena, struct keyed, kept_count);
	uint32_t *heir_of = ARENA_ARRAY(&arena, uint32_t, kept_count);
	enum outcome outcome = OUTCOME_NO_MEMORY;

	if (!arena.failed) {
		for (uint32_t i = 0; i < kept_count; i++)
			order[i] = (struct keyed){ -assignment->loads[i].work_seconds, i };
		outcome = keyed_sort(order, kept_count);
	}
	if (outcome == OUTCOME_OK) {
		for (uint32_t i = 0; i < kept_count; i++)
			heir_of[order[i].index] = i;
		for (size_t task = 0; task < fleet->problem->task_count; task++)
			assignment_move(assignment, fleet, task,
			                heir_of[assignment->machine_of[task]]);
	}
	arena_release(&arena);
	return outcome;
}
