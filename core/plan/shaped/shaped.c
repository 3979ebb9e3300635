/* shaped.c - the paper's pass, and a search among orders and rules for a better one */

#include "core/plan/shaped/shaped.h"

#include <math.h>
#include <string.h>

#include "core/plan/kept_nodes.h"
#include "core/plan/keyed.h"
#include "core/plan/shaped/listing.h"

enum {
	STEP_BUDGET = 1000000,
	FEWEST_PASSES = 3,
	PASSES_PER_TASK = 24,
	MOST_PASSES = 200,
};

/* How near its bound a plan must come for the search to stop. */
#define GAP 1e-4

enum order {
	ORDER_LONGEST,
	ORDER_WIDEST,
	ORDER_LARGEST, /* by width times length */
	ORDER_PRIORITY,
	ORDER_COUNT,
};

/* All that decides a pass. */
struct recipe {
	uint32_t *order;
	struct rule rule;
	bool eager; /* place in order of start from the first */
};

struct opening {
	enum order order;
	enum goal goal;
	bool eager;
	double deadline_factor; /* times the bound's */
};

/* The likeliest first, for large batches get through few of them. */
static const struct opening openings[] = {
	{ ORDER_WIDEST, GOAL_CHEAPEST, false, 1.002 },
	{ ORDER_LARGEST, GOAL_CHEAPEST, false, 1.02 },
	{ ORDER_LONGEST, GOAL_SOONEST, true, 0 },
	{ ORDER_LONGEST, GOAL_CHEAPEST, false, 1.002 },
	{ ORDER_WIDEST, GOAL_SOONEST, false, 0 },
	{ ORDER_WIDEST, GOAL_CHEAPEST, false, 1.05 },
	{ ORDER_LARGEST, GOAL_SOONEST, true, 0 },
	{ ORDER_LONGEST, GOAL_CHEAPEST, false, 0 },
	{ ORDER_LARGEST, GOAL_CHEAPEST, false, 1.15 },
	{ ORDER_PRIORITY, GOAL_CHEAPEST, false, 1 },
	{ ORDER_PRIORITY, GOAL_SOONEST, false, 0 },
	{ ORDER_LONGEST, GOAL_CHEAPEST, false, 1.5 },
};

struct search {
	const struct problem *problem;
	const struct bound *bound;
	struct placer placer;
	uint32_t *orders[ORDER_COUNT];
	struct recipe trial;
	struct recipe favourite; /* the best yet, though the paper's plan may be better still */
	struct score favourite_score;
	struct chance chance;
};

static double key_of(const struct problem *problem, const struct task *task, enum order order)
{
	const struct scope *scope = problem_scope(problem, task);
	const double cpus = task->shape.cpus > 0 ? task->shape.cpus
	                                         : (double)task->shape.nodes * scope->most_cpus;
	/* GPUs are the harder to find, so that each counts as a node's CPUs. */
	const double width =
		cpus + (double)scope->gpu_parts / GPU_PARTS * task->shape.nodes * scope->most_cpus;
	const double keys[ORDER_COUNT] = {
		[ORDER_LONGEST] = -task->work_seconds,
		[ORDER_WIDEST] = -width,
		[ORDER_LARGEST] = -width * task->work_seconds,
		[ORDER_PRIORITY] = task->job,
	};

	return keys[order];
}

/* NULL without memory. */
static uint32_t *list_tasks(const struct problem *problem, enum order order, struct arena *arena)
{
	struct arena scratch = { 0 };
	struct keyed *items = ARENA_ARRAY(&scratch, struct keyed, problem->task_count);
	uint32_t *list = items ? ARENA_ARRAY(arena, uint32_t, problem->task_count) : NULL;

	for (uint32_t i = 0; list && i < problem->task_count; i++)
		items[i] = (struct keyed){ key_of(problem, &problem->tasks[i], order), i };
	if (list && keyed_sort(items, problem->task_count) != OUTCOME_OK)
		list = NULL;
	for (size_t i = 0; list && i < problem->task_count; i++)
		list[i] = items[i].index;
	arena_release(&scratch);
	return list;
}

static struct rule keeping_all(enum goal goal, double deadline_seconds)
{
	return (struct rule){ goal, { SIZE_MAX, SIZE_MAX }, deadline_seconds };
}

static struct rule keeping_needed(const struct problem *problem, enum algorithm algorithm)
{
	struct rule rule = keeping_all(GOAL_SOONEST, 0);

	for (enum job_kind kind = 0; kind < JOB_KIND_COUNT; kind++) {
		if (problem_has(problem, kind))
			rule.kept_counts[kind] = kept_nodes_count(problem, kind, algorithm);
	}
	return rule;
}

enum outcome shaped_by_paper(const struct problem *problem, struct draft *draft)
{
	const struct rule rule = keeping_needed(problem, ALGORITHM_PAPER);
	struct arena arena = { 0 };
	struct placer placer;
	const uint32_t *order = list_tasks(problem, ORDER_LONGEST, &arena);
	enum outcome outcome =
		order ? placer_open(&placer, problem, ALGORITHM_PAPER, &arena) : OUTCOME_NO_MEMORY;

	if (outcome == OUTCOME_OK)
		outcome = listing_draw(&placer, draft, rule, order, problem->least_delay_seconds);
	arena_release(&arena);
	return outcome;
}

static void recipe_copy(struct recipe *to, const struct recipe *from, size_t task_count)
{
	memcpy(to->order, from->order, task_count * sizeof(*to->order));
	to->rule = from->rule;
	to->eager = from->eager;
}

static void open_with(struct search *search, const struct opening *opening)
{
	const struct problem *problem = search->problem;
	const bool hasty = problem->time_watts > problem->rest_watts;
	const struct recipe recipe = {
		.order = search->orders[opening->order],
		.rule = opening->goal == GOAL_CHEAPEST || hasty
		                ? keeping_all(opening->goal, search->bound->deadline_seconds *
		                                                     opening->deadline_factor)
		                : keeping_needed(problem, ALGORITHM_REFINED),
		.eager = opening->eager,
	};

	recipe_copy(&search->trial, &recipe, problem->task_count);
}

static void move_in_order(uint32_t *order, size_t from, size_t to)
{
	const uint32_t task = order[from];

	if (from < to)
		memmove(order + from, order + from + 1, (to - from) * sizeof(*order));
	else
		memmove(order + to + 1, order + to, (from - to) * sizeof(*order));
	order[to] = task;
}

/* Changes one thing about the favourite. The order of a long list is not worth a pass. */
static void vary_favourite(struct search *search)
{
	enum {
		VARY_DEADLINE,
		VARY_DEADLINE_TOO,
		VARY_KEPT,
		VARY_EAGER,
		VARY_ORDER
	};
	enum {
		MOST_TASKS_TO_REORDER = 200
	};
	const size_t task_count = search->problem->task_count;
	struct chance *chance = &search->chance;
	struct recipe *trial = &search->trial;
	/* Within a half either way, and mostly much nearer. */
	const double nudge =
		ldexp(chance_bits(chance) / 0x1p32 - 0.5, -(int)chance_below(chance, 5));

	recipe_copy(trial, &search->favourite, task_count);
	switch (chance_below(chance,
	                     task_count > MOST_TASKS_TO_REORDER ? VARY_EAGER : 2 * VARY_ORDER)) {
	case VARY_DEADLINE:
	case VARY_DEADLINE_TOO:
		trial->rule = keeping_all(GOAL_CHEAPEST,
		                          search->favourite_score.makespan_seconds * (1 + nudge));
		break;
	case VARY_KEPT:
		trial->rule.goal = chance_below(chance, 2) ? GOAL_SOONEST : trial->rule.goal;
		for (enum job_kind kind = 0; kind < JOB_KIND_COUNT; kind++) {
			if (problem_has(search->problem, kind))
				trial->rule.kept_counts[kind] =
					1 +
					chance_below(chance, search->placer.trees[kind].leaf_count);
		}
		break;
	case VARY_EAGER:
		trial->eager = !trial->eager;
		break;
	default:
		move_in_order(trial->order, chance_below(chance, task_count),
		              chance_below(chance, task_count));
	}
}

static bool may_go_on(const struct search *search, const struct draft *best, size_t pass)
{
	const size_t most = fewer(PASSES_PER_TASK * search->problem->task_count, MOST_PASSES);

	if (bound_is_met(search->bound, search->problem, best->score, GAP))
		return false;
	return pass < FEWEST_PASSES ||
	       (pass < most && search->placer.finder.step_count < STEP_BUDGET);
}

static enum outcome explore(struct search *search, struct draft *best, struct draft *spare)
{
	const struct problem *problem = search->problem;
	const struct recipe *trial = &search->trial;

	for (size_t pass = 0; may_go_on(search, best, pass); pass++) {
		if (pass < sizeof(openings) / sizeof(*openings))
			open_with(search, &openings[pass]);
		else
			vary_favourite(search);
		if (listing_draw(&search->placer, spare, trial->rule, trial->order,
		                 trial->eager ? 0 : problem->least_delay_seconds) != OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
		/* Taking ties lets the search drift across a plateau. */
		if (pass == 0 || !score_beats(search->favourite_score, spare->score)) {
			recipe_copy(&search->favourite, trial, problem->task_count);
			search->favourite_score = spare->score;
		}
		draft_challenge(best, spare);
	}
	return OUTCOME_OK;
}

enum outcome shaped_refine(const struct problem *problem, const struct bound *bound,
                           struct draft *best, struct draft *spare)
{
	struct arena arena = { 0 };
	struct search search = {
		.problem = problem,
		.bound = bound,
		.trial.order = ARENA_ARRAY(&arena, uint32_t, problem->task_count),
		.favourite.order = ARENA_ARRAY(&arena, uint32_t, problem->task_count),
	};
	enum outcome outcome = placer_open(&search.placer, problem, ALGORITHM_REFINED, &arena);

	for (enum order order = 0; order < ORDER_COUNT && outcome == OUTCOME_OK; order++) {
		search.orders[order] = list_tasks(problem, order, &arena);
		outcome = search.orders[order] ? OUTCOME_OK : OUTCOME_NO_MEMORY;
	}
	if (outcome == OUTCOME_OK)
		outcome = explore(&search, best, spare);
	arena_release(&arena);
	return outcome;
}
