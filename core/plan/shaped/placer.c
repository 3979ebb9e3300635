/* placer.c - choose nodes for tasks one at a time, and write them into a draft */

#include "core/plan/shaped/placer.h"

#include <float.h>
#include <math.h>

/* How good an offer is, most weighty figure first. */
struct merit {
	double late_seconds; /* its start, or the task's max_delay if that is later */
	struct score score;
	bool found;
};

enum outcome placer_open(struct placer *placer, const struct problem *problem,
                         enum algorithm algorithm, struct arena *arena)
{
	*placer = (struct placer){
		.problem = problem,
		.calendar = calendar_create(problem, arena),
		.choice.shares = ARENA_ARRAY(arena, struct share, problem->host_count),
		.rival.shares = ARENA_ARRAY(arena, struct share, problem->host_count),
	};
	for (enum job_kind kind = 0; kind < JOB_KIND_COUNT && !arena->failed; kind++) {
		if (problem_has(problem, kind) &&
		    tree_build(&placer->trees[kind], &placer->calendar, kind, algorithm, arena) !=
		            OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
	}
	placer->finder = finder_create(problem->host_count, arena);
	return arena->failed ? OUTCOME_NO_MEMORY : OUTCOME_OK;
}

enum outcome placer_begin(struct placer *placer, struct draft *draft, struct rule rule)
{
	placer->draft = draft;
	placer->rule = rule;
	placer->finder.step_count += placer->problem->host_count;
	draft_clear(draft, placer->problem);
	if (calendar_reset(&placer->calendar) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	for (enum job_kind kind = 0; kind < JOB_KIND_COUNT; kind++) {
		if (problem_has(placer->problem, kind))
			tree_reset(&placer->trees[kind]);
	}
	return OUTCOME_OK;
}

double task_end_seconds(const struct task *task, double start_seconds, double speed)
{
	return lesser(start_seconds + task->work_seconds / speed, DBL_MAX);
}

static double added_joules(const struct placer *placer, const struct offer *offer,
                           double end_seconds)
{
	const double overtime_seconds = greater(end_seconds - placer->rule.deadline_seconds, 0);
	double joules = placer->problem->time_watts * overtime_seconds;

	for (size_t i = 0; i < offer->share_count; i++) {
		const struct share share = offer->shares[i];
		const struct host *host = &placer->problem->hosts[share.node];
		const struct span span = placer->draft->spans[share.node];

		joules += share_added_watts(
				  cluster_class_of(placer->problem->batch->cluster, share.node),
				  share) *
		          (end_seconds - offer->start_seconds);
		joules +=
			span_joules(span_extended(span, offer->start_seconds, end_seconds), host) -
			span_joules(span, host);
	}
	return joules;
}

static bool merit_beats(struct merit a, struct merit b)
{
	if (!b.found || a.late_seconds != b.late_seconds)
		return !b.found || a.late_seconds < b.late_seconds;
	return score_beats(a.score, b.score);
}

/* Asks for an offer from some groups, and makes it the choice if it is the best so far. */
static void tender(struct placer *placer, const struct task *task, struct query query,
                   struct merit *best)
{
	const double delay_seconds = problem_delay_seconds(placer->problem, task);
	const double run_seconds = task->work_seconds / query.tree->groups[query.last_group].speed;

	if (best->found)
		query.latest_seconds = lesser(best->late_seconds, query.latest_seconds);
	if (placer->rule.goal == GOAL_CHEAPEST)
		query.patience_seconds =
			lesser(lesser(placer->rule.deadline_seconds - run_seconds, delay_seconds),
		               query.latest_seconds);
	else if (best->found && best->late_seconds <= delay_seconds)
		query.latest_seconds =
			lesser(best->score.makespan_seconds - run_seconds, query.latest_seconds);
	if (!finder_gather(&placer->finder, task, &query, &placer->rival))
		return;

	const struct offer offer = placer->rival;
	const double end_seconds = task_end_seconds(task, offer.start_seconds, offer.speed);
	const struct merit merit = {
		.late_seconds = greater(offer.start_seconds, delay_seconds),
		.score.joules = placer->rule.goal == GOAL_CHEAPEST
		                        ? added_joules(placer, &offer, end_seconds)
		                        : 0,
		.score.makespan_seconds = end_seconds,
		.found = true,
	};

	if (merit_beats(merit, *best)) {
		*best = merit;
		placer->rival = placer->choice;
		placer->choice = offer;
	}
}

/* Asks each group alone. For a task that can span nodes, also asks each together with all that
 * are faster, which costs the task no pace.
 */
static void tender_all(struct placer *placer, const struct task *task, struct query query,
                       struct merit *best)
{
	const bool spans =
		task->shape.nodes > 1 || (task->shape.nodes == 0 && task->shape.cpus > 1);

	for (size_t group = 0; group < query.tree->group_count; group++) {
		query.first_group = query.last_group = group;
		if (!spans || group == 0 || placer->rule.goal == GOAL_CHEAPEST)
			tender(placer, task, query, best);
		query.first_group = 0;
		if (spans && group > 0)
			tender(placer, task, query, best);
	}
}

static bool strands_gpus(const struct placer *placer, const struct offer *offer)
{
	for (size_t i = 0; i < offer->share_count; i++) {
		const struct share share = offer->shares[i];

		if (share.cpus >
		    calendar_spare_cpus(&placer->calendar, share.node, offer->start_seconds))
			return true;
	}
	return false;
}

double placer_choose(struct placer *placer, const struct task *task)
{
	const enum job_kind kind = problem_kind(placer->problem, task);
	const struct tree *tree = &placer->trees[kind];
	struct query query = { .tree = tree,
		               .kept_count = placer->rule.kept_counts[kind],
		               .latest_seconds = INFINITY };
	struct merit best = { .found = false };

	tender_all(placer, task, query, &best);
	query.kept_count = tree->leaf_count;
	if (placer->rule.kept_counts[kind] < tree->leaf_count &&
	    (!best.found || best.late_seconds > problem_delay_seconds(placer->problem, task)))
		tender_all(placer, task, query, &best);
	if (kind == JOB_WITHOUT_GPUS && problem_has(placer->problem, JOB_WITH_GPUS) &&
	    strands_gpus(placer, &placer->choice)) {
		query.spares_gpus = true;
		query.latest_seconds = placer->choice.start_seconds;
		tender_all(placer, task, query, &(struct merit){ .found = false });
	}
	return placer->choice.start_seconds;
}

enum outcome placer_commit(struct placer *placer, const struct task *task)
{
	const struct offer *offer = &placer->choice;
	const double end_seconds = task_end_seconds(task, offer->start_seconds, offer->speed);

	for (size_t i = 0; i < offer->share_count; i++) {
		if (calendar_hold(&placer->calendar, offer->shares[i], offer->start_seconds,
		                  end_seconds) != OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
		for (enum job_kind kind = 0; kind < JOB_KIND_COUNT; kind++) {
			if (problem_has(placer->problem, kind))
				tree_update(&placer->trees[kind], offer->shares[i].node);
		}
	}
	/* Time that one task has paid for is free to the rest. */
	placer->rule.deadline_seconds = greater(end_seconds, placer->rule.deadline_seconds);
	return draft_place(placer->draft, task->job, offer->shares, offer->share_count,
	                   offer->start_seconds, end_seconds);
}
