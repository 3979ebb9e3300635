/* solve.c - which planner takes a batch, and which of their plans stands
 *
 * Batches of one-node, whole-node jobs are the paper's problem and go to serial/, which ignores
 * max_delay. Where its answer breaks one, and for every other shape, shaped/ takes over.
 */

#include "core/plan/solve.h"

#include <math.h>
#include <stdlib.h>

#include "core/plan/serial/sequence.h"
#include "core/plan/serial/serial.h"
#include "core/plan/shaped/reorder.h"
#include "core/plan/shaped/shaped.h"

struct solver {
	const struct problem *problem;
	struct bound bound;
	struct draft *best;
	struct draft *spare;
	struct roster roster;
};

/* Sequences the roster, which then stands unless it breaks a max_delay or the best beats it. */
static enum outcome offer_roster(struct solver *solver, bool *punctual)
{
	if (sequence_draw(solver->spare, solver->problem, &solver->roster, punctual) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	if (*punctual && !score_beats(solver->best->score, solver->spare->score))
		draft_swap(solver->best, solver->spare);
	return OUTCOME_OK;
}

/* List scheduling runs each node's jobs in the order of its list. */
static enum outcome restore_priority(struct solver *solver)
{
	const struct problem *problem = solver->problem;
	const struct plan *plan = solver->best->plan;
	bool punctual;

	if (!problem->serial)
		return reorder_by_priority(solver->best, problem);
	for (size_t i = 0; i < problem->task_count; i++) {
		const uint32_t job = problem->tasks[i].job;

		solver->roster.node_of_job[job] =
			plan->shares[plan->placements[job].first_share].node;
	}
	return offer_roster(solver, &punctual);
}

static enum outcome follow_paper(struct solver *solver)
{
	const struct problem *problem = solver->problem;
	bool punctual = false;

	if (problem->serial &&
	    (serial_by_paper(problem, &solver->roster) != OUTCOME_OK ||
	     sequence_draw(solver->best, problem, &solver->roster, &punctual) != OUTCOME_OK))
		return OUTCOME_NO_MEMORY;
	if (punctual)
		return OUTCOME_OK;
	if (shaped_by_paper(problem, solver->best) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	return restore_priority(solver);
}

/* The fastest plan keeps every node busy to the end, and so tends to hold no job back. */
static enum outcome offer_fastest(struct solver *solver)
{
	struct problem hasty = *solver->problem;
	struct bound bound;
	bool punctual;

	hasty.time_watts = problem_haste_watts(&hasty);
	solver->roster.score.joules = INFINITY;
	if (bound_compute(&bound, &hasty) != OUTCOME_OK ||
	    serial_refine(&hasty, &bound, &solver->roster) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	return offer_roster(solver, &punctual);
}

/* Improves on the paper's plan. */
static enum outcome refine(struct solver *solver)
{
	const struct problem *problem = solver->problem;
	bool punctual = false;

	if (problem->serial &&
	    (serial_refine(problem, &solver->bound, &solver->roster) != OUTCOME_OK ||
	     offer_roster(solver, &punctual) != OUTCOME_OK))
		return OUTCOME_NO_MEMORY;
	if (punctual)
		return OUTCOME_OK;
	if ((problem->serial && offer_fastest(solver) != OUTCOME_OK) ||
	    shaped_refine(problem, &solver->bound, solver->best, solver->spare) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	return restore_priority(solver);
}

/* With no max_delay to break, only the winner need be drawn. */
static enum outcome solve_by_roster(struct solver *solver, enum algorithm algorithm)
{
	const struct problem *problem = solver->problem;
	bool punctual;

	if (serial_by_paper(problem, &solver->roster) != OUTCOME_OK ||
	    (algorithm == ALGORITHM_REFINED &&
	     serial_refine(problem, &solver->bound, &solver->roster) != OUTCOME_OK))
		return OUTCOME_NO_MEMORY;
	solver->best = draft_create(problem);
	if (!solver->best)
		return OUTCOME_NO_MEMORY;
	return sequence_draw(solver->best, problem, &solver->roster, &punctual);
}

static enum outcome solve_by_drafts(struct solver *solver, enum algorithm algorithm)
{
	solver->best = draft_create(solver->problem);
	solver->spare = draft_create(solver->problem);
	if (!solver->best || !solver->spare || follow_paper(solver) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	return algorithm == ALGORITHM_REFINED ? refine(solver) : OUTCOME_OK;
}

static enum outcome run(struct solver *solver, enum algorithm algorithm)
{
	const struct problem *problem = solver->problem;

	if (problem->task_count == 0) {
		solver->best = draft_create(problem);
		return solver->best ? OUTCOME_OK : OUTCOME_NO_MEMORY;
	}
	for (size_t job = 0; job < problem->batch->job_count; job++)
		solver->roster.node_of_job[job] = NOWHERE;
	if (bound_compute(&solver->bound, problem) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	if (problem->serial && isinf(problem->least_delay_seconds))
		return solve_by_roster(solver, algorithm);
	return solve_by_drafts(solver, algorithm);
}

struct plan *solve(const struct problem *problem, enum algorithm algorithm)
{
	struct solver solver = {
		.problem = problem,
		.roster.node_of_job = calloc(problem->batch->job_count + 1, sizeof(uint32_t)),
	};
	struct plan *plan = NULL;

	if (solver.roster.node_of_job && run(&solver, algorithm) == OUTCOME_OK) {
		plan = solver.best->plan;
		solver.best->plan = NULL;
		/* Rounding must not lift the bound over a plan that has reached it. */
		plan->lower_bound_joules = lesser(solver.bound.joules, plan->energy_joules);
	}
	draft_destroy(solver.best);
	draft_destroy(solver.spare);
	free(solver.roster.node_of_job);
	return plan;
}

struct plan *plan_create(const struct batch *batch, enum algorithm algorithm)
{
	struct problem *problem = problem_create(batch);
	struct plan *plan = problem ? solve(problem, algorithm) : NULL;

	problem_destroy(problem);
	return plan;
}
