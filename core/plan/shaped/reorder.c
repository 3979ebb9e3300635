/* reorder.c - let the jobs on a node start in priority order, where that costs nothing */

#include "core/plan/shaped/reorder.h"

#include <math.h>

#include "core/plan/shaped/calendar.h"

/* Nodes that jobs tie together form an island, which is known by one of them. */
struct berth {
	uint32_t towards_island;
	bool refused;     /* on the node that names an island: the old order must stay */
	struct span span; /* in the new order */
};

struct reordering {
	const struct problem *problem;
	struct draft *draft;
	struct calendar calendar;
	struct berth *berths;         /* for each node */
	struct placement *placements; /* for each job, in the new order */
};

static struct berth *island_of(struct berth *berths, uint32_t node)
{
	while (berths[node].towards_island != node) {
		berths[node].towards_island = berths[berths[node].towards_island].towards_island;
		node = berths[node].towards_island;
	}
	return &berths[node];
}

static struct berth *island_of_job(const struct reordering *reordering, size_t job)
{
	const struct plan *plan = reordering->draft->plan;

	return island_of(reordering->berths, plan->shares[plan->placements[job].first_share].node);
}

/* Starts the job as soon as its shares are free, but not before a job ahead on any of its nodes. */
static enum outcome retime(struct reordering *reordering, size_t job, double *last_starts)
{
	struct placement placement = reordering->draft->plan->placements[job];
	const struct share *shares = reordering->draft->plan->shares + placement.first_share;
	const enum job_kind kind = reordering->problem->batch->jobs[job].gpu_parts > 0
	                                   ? JOB_WITH_GPUS
	                                   : JOB_WITHOUT_GPUS;
	double start = 0, speed = INFINITY;

	for (size_t i = 0; i < placement.share_count; i++) {
		start = greater(calendar_free_seconds(&reordering->calendar, shares[i]), start);
		start = greater(last_starts[shares[i].node], start);
		speed = lesser(reordering->problem->hosts[shares[i].node].speed[kind], speed);
	}
	placement.start_seconds = start;
	placement.end_seconds =
		start + greater(reordering->problem->batch->jobs[job].work_seconds, 0) / speed;
	reordering->placements[job] = placement;
	for (size_t i = 0; i < placement.share_count; i++) {
		struct berth *berth = &reordering->berths[shares[i].node];

		last_starts[shares[i].node] = start;
		berth->span = span_extended(berth->span, start, placement.end_seconds);
		island_of(reordering->berths, shares[i].node)->towards_island =
			island_of_job(reordering, job)->towards_island;
		if (calendar_hold(&reordering->calendar, shares[i], start, placement.end_seconds) !=
		    OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
	}
	return OUTCOME_OK;
}

static void refuse_losses(struct reordering *reordering)
{
	const struct problem *problem = reordering->problem;
	const struct draft *draft = reordering->draft;

	for (uint32_t node = 0; node < problem->host_count; node++) {
		const struct span span = reordering->berths[node].span;
		const struct host *host = &problem->hosts[node];

		if (clearly_below(draft->plan->makespan_seconds, span.last_seconds) ||
		    clearly_below(span_joules(draft->spans[node], host), span_joules(span, host)))
			island_of(reordering->berths, node)->refused = true;
	}
	for (size_t i = 0; i < problem->task_count; i++) {
		const struct task *task = &problem->tasks[i];

		if (reordering->placements[task->job].start_seconds >
		    problem_delay_seconds(problem, task))
			island_of_job(reordering, task->job)->refused = true;
	}
}

static void adopt(struct reordering *reordering)
{
	const struct problem *problem = reordering->problem;
	struct draft *draft = reordering->draft;

	for (size_t i = 0; i < problem->task_count; i++) {
		const uint32_t job = problem->tasks[i].job;

		if (!island_of_job(reordering, job)->refused)
			draft->plan->placements[job] = reordering->placements[job];
	}
	for (uint32_t node = 0; node < problem->host_count; node++) {
		if (!island_of(reordering->berths, node)->refused)
			draft->spans[node] = reordering->berths[node].span;
	}
	draft_close(draft, problem);
}

/* Such a job is owed any room that a new order might open, wherever it opens. */
static bool any_overdue(const struct draft *draft, const struct problem *problem)
{
	for (size_t i = 0; i < problem->task_count; i++) {
		const struct task *task = &problem->tasks[i];

		if (draft->plan->placements[task->job].start_seconds >
		    problem_delay_seconds(problem, task))
			return true;
	}
	return false;
}

static enum outcome reorder(struct draft *draft, const struct problem *problem, struct arena *arena)
{
	double *last_starts = ARENA_ARRAY(arena, double, problem->host_count);
	struct reordering reordering = {
		.problem = problem,
		.draft = draft,
		.calendar = calendar_create(problem, arena),
		.berths = ARENA_ARRAY(arena, struct berth, problem->host_count),
		.placements = ARENA_ARRAY(arena, struct placement, problem->batch->job_count),
	};

	if (arena->failed || calendar_reset(&reordering.calendar) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	for (uint32_t node = 0; node < problem->host_count; node++)
		reordering.berths[node].towards_island = node;
	for (size_t job = 0; job < problem->batch->job_count; job++) {
		if (retime(&reordering, job, last_starts) != OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
	}
	refuse_losses(&reordering);
	adopt(&reordering);
	return OUTCOME_OK;
}

enum outcome reorder_by_priority(struct draft *draft, const struct problem *problem)
{
	struct arena arena = { 0 };
	/* A new order might part jobs that cost less side by side. */
	const enum outcome outcome = draft->overlap_joules > 0 || any_overdue(draft, problem)
	                                     ? OUTCOME_OK
	                                     : reorder(draft, problem, &arena);

	arena_release(&arena);
	return outcome;
}
