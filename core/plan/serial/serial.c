/* serial.c - the stages of both algorithms, and the effort that each stage gets */

#include "core/plan/serial/serial.h"

#include "core/plan/kept_nodes.h"
#include "core/plan/serial/anneal.h"
#include "core/plan/serial/balance.h"
#include "core/plan/serial/exact.h"
#include "core/plan/serial/fill.h"
#include "core/plan/serial/lpt.h"

enum {
	MEDIUM_TASK_COUNT = 100,
	LARGE_TASK_COUNT = 4000, /* past this, a batch gets one pass of each cheap stage */
	EXACT_STEPS = 1000000,
	TIE_BREAK_STEPS = 20000,
	ANNEAL_ROUNDS = 2,
	ANNEAL_STEPS_PER_TASK = 4000,
	MOST_ANNEAL_STEPS = 800000,
	SWEEP_TASK_BUDGET = 2500,
	MOST_DEADLINES = 24,
};

/* How near its bound a batch must come for the search to stop. A small one must reach it. */
#define MEDIUM_GAP 1e-5
#define LARGE_GAP 1e-3

struct refinery {
	struct fleet fleet;
	struct bound *bound;
	const struct roster *roster; /* the one to beat */
	uint32_t *machine_of_node;
	struct assignment best;
	struct assignment trial;
	struct effort effort;
	struct chance chance;
};

static void report(const struct assignment *assignment, const struct fleet *fleet,
                   struct roster *roster)
{
	roster->score = assignment_score(assignment, fleet);
	for (size_t task = 0; task < fleet->problem->task_count; task++)
		roster->node_of_job[fleet->problem->tasks[task].job] =
			fleet->machines[assignment->machine_of[task]].node;
}

enum outcome serial_by_paper(const struct problem *problem, struct roster *roster)
{
	const size_t kept_count = kept_nodes_count(problem, JOB_WITHOUT_GPUS, ALGORITHM_PAPER);
	struct arena arena = { 0 };
	const struct fleet fleet = fleet_create(problem, ALGORITHM_PAPER, &arena);
	struct assignment assignment = assignment_create(&fleet, &arena);
	enum outcome outcome = OUTCOME_NO_MEMORY;

	if (!arena.failed) {
		assignment_clear(&assignment, &fleet);
		outcome = lpt_complete(&assignment, &fleet, kept_count);
	}
	if (outcome == OUTCOME_OK)
		outcome = lpt_hand_over(&assignment, &fleet, kept_count);
	if (outcome == OUTCOME_OK)
		report(&assignment, &fleet, roster);
	arena_release(&arena);
	return outcome;
}

static bool is_large(const struct refinery *refinery)
{
	return refinery->fleet.problem->task_count > LARGE_TASK_COUNT;
}

static bool is_done(const struct refinery *refinery)
{
	return bound_is_met(refinery->bound, refinery->fleet.problem, refinery->best.score,
	                    refinery->effort.gap);
}

static void judge_trial(struct refinery *refinery)
{
	assignment_challenge(&refinery->best, &refinery->trial, &refinery->fleet);
}

static enum outcome pack_trial(struct refinery *refinery)
{
	if (is_done(refinery))
		return OUTCOME_OK;

	const enum outcome outcome =
		balance_pack(&refinery->trial, &refinery->fleet, refinery->effort);

	judge_trial(refinery);
	return outcome;
}

static enum outcome polish_trial(struct refinery *refinery)
{
	if (is_done(refinery))
		return OUTCOME_OK;
	if (balance_level(&refinery->trial, &refinery->fleet, refinery->effort) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	judge_trial(refinery);
	return pack_trial(refinery);
}

/* The first machines that could between them do the work by the bound's deadline. */
static size_t count_needed(const struct refinery *refinery)
{
	const struct fleet *fleet = &refinery->fleet;
	double capacity = 0;
	size_t count = 0;

	while (count < fleet->count && (count == 0 || capacity < fleet->work_seconds))
		capacity += greater(machine_capacity(&fleet->machines[count++],
		                                     refinery->bound->deadline_seconds),
		                    0);
	return count;
}

/* Returns false if the roster uses a machine that the fleet has dropped. */
static bool adopt_roster(struct refinery *refinery)
{
	const struct fleet *fleet = &refinery->fleet;
	uint32_t *machine_of_node = refinery->machine_of_node;

	for (uint32_t i = 0; i < fleet->count; i++)
		machine_of_node[fleet->machines[i].node] = i;
	for (size_t task = 0; task < fleet->problem->task_count; task++) {
		const uint32_t node =
			refinery->roster->node_of_job[fleet->problem->tasks[task].job];

		refinery->trial.machine_of[task] = machine_of_node[node];
		if (fleet->machines[machine_of_node[node]].node != node)
			return false;
	}
	return true;
}

static enum outcome polish_roster(struct refinery *refinery)
{
	if (is_done(refinery) || !adopt_roster(refinery))
		return OUTCOME_OK;
	judge_trial(refinery);
	return polish_trial(refinery);
}

static enum outcome start_by_filling(struct refinery *refinery)
{
	const enum outcome outcome = fill_to_deadline(&refinery->best, &refinery->fleet,
	                                              refinery->bound->deadline_seconds);

	if (outcome == OUTCOME_OK)
		assignment_close(&refinery->best, &refinery->fleet);
	return outcome;
}

static enum outcome spread_by_lpt(struct refinery *refinery)
{
	if (is_done(refinery))
		return OUTCOME_OK;
	assignment_clear(&refinery->trial, &refinery->fleet);
	if (lpt_complete(&refinery->trial, &refinery->fleet, count_needed(refinery)) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	judge_trial(refinery);
	return polish_trial(refinery);
}

/* Even a plan at its bound gets a short search, for another may cost the same and end sooner. */
static enum outcome search_exactly(struct refinery *refinery)
{
	const size_t steps = is_done(refinery) ? TIE_BREAK_STEPS : EXACT_STEPS;

	if (exact_search(&refinery->best, &refinery->trial, &refinery->fleet, steps)) {
		refinery->bound->joules = refinery->best.score.joules;
		refinery->bound->soonest_seconds = refinery->best.score.makespan_seconds;
	}
	return OUTCOME_OK;
}

/* Tries deadlines on both sides of the bound's, ever farther off. */
static enum outcome sweep_deadlines(struct refinery *refinery)
{
	const struct fleet *fleet = &refinery->fleet;
	const size_t count = fewer(SWEEP_TASK_BUDGET / (fleet->problem->task_count + fleet->count),
	                           MOST_DEADLINES);

	for (size_t i = 1; i <= count && !is_done(refinery); i++) {
		const double part = (double)i / (double)count;
		const double factor = 1 + part * part * part / 2;
		const double seconds =
			refinery->bound->deadline_seconds * (i % 3 ? factor : 1 / factor);

		if (fill_to_deadline(&refinery->trial, fleet, seconds) != OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
		judge_trial(refinery);
		if (polish_trial(refinery) != OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
	}
	return OUTCOME_OK;
}

static enum outcome anneal_best(struct refinery *refinery)
{
	const struct fleet *fleet = &refinery->fleet;
	const size_t steps =
		fewer(ANNEAL_STEPS_PER_TASK * fleet->problem->task_count, MOST_ANNEAL_STEPS);
	const struct annealing effort = { steps / ANNEAL_ROUNDS, refinery->effort.gap };

	for (size_t i = 0; i < ANNEAL_ROUNDS && !is_large(refinery) && !is_done(refinery); i++) {
		assignment_copy(&refinery->trial, &refinery->best, fleet);
		if (anneal(&refinery->best, &refinery->trial, fleet, refinery->bound, effort,
		           &refinery->chance) != OUTCOME_OK ||
		    polish_trial(refinery) != OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
	}
	return OUTCOME_OK;
}

static enum outcome polish_best(struct refinery *refinery)
{
	assignment_copy(&refinery->trial, &refinery->best, &refinery->fleet);
	if (pack_trial(refinery) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	return polish_trial(refinery);
}

static struct effort effort_for(const struct fleet *fleet)
{
	const size_t task_count = fleet->problem->task_count;

	if (task_count > LARGE_TASK_COUNT)
		return (struct effort){ .hand_size = 4,
			                .trade_count = 2 * fleet->count + 4000,
			                .gap = LARGE_GAP };
	return (struct effort){
		.hand_size = 6,
		.trade_count = 16 * fewer(fleet->count, task_count),
		.gap = task_count > MEDIUM_TASK_COUNT ? MEDIUM_GAP : 0,
	};
}

/* Each stage does little or nothing once the best has met the bound. */
static enum outcome refine(struct refinery *refinery)
{
	static enum outcome (*const stages[])(struct refinery *) = {
		start_by_filling, polish_roster, spread_by_lpt, search_exactly,
		sweep_deadlines,  anneal_best,   polish_best,
	};

	enum outcome outcome = OUTCOME_OK;

	for (size_t i = 0; i < sizeof(stages) / sizeof(*stages) && outcome == OUTCOME_OK; i++)
		outcome = stages[i](refinery);
	return outcome;
}

enum outcome serial_refine(const struct problem *problem, struct bound *bound,
                           struct roster *roster)
{
	struct arena arena = { 0 };
	struct refinery refinery = {
		.fleet = fleet_create(problem, ALGORITHM_REFINED, &arena),
		.bound = bound,
		.roster = roster,
		.machine_of_node = ARENA_ARRAY(&arena, uint32_t, problem->host_count),
	};
	enum outcome outcome =
		arena.failed ? OUTCOME_NO_MEMORY : fleet_trim(&refinery.fleet, &arena);

	refinery.effort = effort_for(&refinery.fleet);
	refinery.best = assignment_create(&refinery.fleet, &arena);
	refinery.trial = assignment_create(&refinery.fleet, &arena);
	if (outcome == OUTCOME_OK)
		outcome = arena.failed ? OUTCOME_NO_MEMORY : refine(&refinery);
	if (outcome == OUTCOME_OK && !score_beats(roster->score, refinery.best.score))
		report(&refinery.best, &refinery.fleet, roster);
	arena_release(&arena);
	return outcome;
}
