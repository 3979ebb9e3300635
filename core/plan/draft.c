/* draft.c - a plan in the making, and what it costs */

#include "core/plan/draft.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"

struct draft *draft_create(const struct problem *problem)
{
	struct draft *draft = calloc(1, sizeof(*draft));
	struct plan *plan = draft ? calloc(1, sizeof(*plan)) : NULL;

	if (!plan)
		goto error;
	draft->plan = plan;
	draft->share_capacity = problem->task_count + 1;
	draft->spans = calloc(problem->host_count + 1, sizeof(*draft->spans));
	plan->shares = calloc(draft->share_capacity, sizeof(*plan->shares));
	plan->placements = calloc(problem->batch->job_count + 1, sizeof(*plan->placements));
	plan->working_set = nodeset_create(problem->host_count);
	if (!draft->spans || !plan->shares || !plan->placements || !plan->working_set ||
	    overlap_open(&draft->overlap, problem) != OUTCOME_OK)
		goto error;
	plan->unplaced_count = problem->batch->job_count - problem->task_count;
	plan->work = problem->demands[problem_has(problem, JOB_WITH_GPUS) ? JOB_WITH_GPUS
	                                                                  : JOB_WITHOUT_GPUS]
	                     .work;
	return draft;
error:
	draft_destroy(draft);
	return NULL;
}

void plan_destroy(struct plan *plan)
{
	if (!plan)
		return;
	free(plan->placements);
	free(plan->shares);
	nodeset_destroy(plan->working_set);
	free(plan);
}

void draft_destroy(struct draft *draft)
{
	if (!draft)
		return;
	plan_destroy(draft->plan);
	overlap_close(&draft->overlap);
	free(draft->spans);
	free(draft);
}

void draft_clear(struct draft *draft, const struct problem *problem)
{
	memset(draft->spans, 0, problem->host_count * sizeof(*draft->spans));
	draft->share_count = 0;
}

enum outcome draft_place(struct draft *draft, uint32_t job, const struct share *shares,
                         size_t share_count, double start_seconds, double end_seconds)
{
	if (!GROW(draft->plan->shares, draft->share_capacity, draft->share_count + share_count))
		return OUTCOME_NO_MEMORY;
	draft->plan->placements[job] =
		(struct placement){ draft->share_count, share_count, start_seconds, end_seconds };
	for (size_t i = 0; i < share_count; i++) {
		struct span *span = &draft->spans[shares[i].node];

		*span = span_extended(*span, start_seconds, end_seconds);
		draft->plan->shares[draft->share_count++] = shares[i];
	}
	return OUTCOME_OK;
}

/* A sleeping node is woken just in time. A booking keeps its node awake at no cost to the batch. */
double span_joules(struct span span, const struct host *host)
{
	if (!span.used)
		return 0;

	const double from_seconds = host->asleep ? span.first_seconds : host->booked_seconds;

	return host_wake_joules(host) +
	       host->wakeful_watts * greater(span.last_seconds - from_seconds, 0);
}

/* The larger of its shares of the node's CPUs and GPUs. */
static double part_of(const struct host *host, struct share share)
{
	const double cpu_part = (double)share.cpus / host->cpus;

	return share.gpu_parts > 0 ? greater((double)share.gpu_parts / host->gpu_parts, cpu_part)
	                           : cpu_part;
}

/* Adds the shares' energy to the plan's totals. */
static void charge_job(struct plan *plan, const struct problem *problem, size_t job)
{
	const struct placement *placement = &plan->placements[job];
	const struct share *shares = plan->shares + placement->first_share;
	const bool has_gpus = problem->batch->jobs[job].gpu_parts > 0;
	double speed = INFINITY, extra_watts = 0, working_watts = 0;

	for (size_t i = 0; i < placement->share_count; i++) {
		const struct node_class *class =
			cluster_class_of(problem->batch->cluster, shares[i].node);
		const double part = part_of(&problem->hosts[shares[i].node], shares[i]);
		const double added_watts = share_added_watts(class, shares[i]);

		speed = lesser(class_speed(class, has_gpus), speed);
		extra_watts += added_watts;
		working_watts += part * class->working_watts -
		                 (part * class_extra_watts(class) - added_watts);
	}

	/* Not end less start, which loses a short job's digits behind a long one. */
	const double seconds = greater(problem->batch->jobs[job].work_seconds, 0) / speed;

	plan->energy_joules += extra_watts * seconds;
	plan->working_joules += working_watts * seconds;
}

void draft_close(struct draft *draft, const struct problem *problem)
{
	struct plan *plan = draft->plan;

	plan->energy_joules = plan->working_joules = plan->makespan_seconds = 0;
	nodeset_clear(plan->working_set);
	for (size_t job = 0; job < problem->batch->job_count; job++) {
		if (plan->placements[job].share_count > 0)
			charge_job(plan, problem, job);
	}
	draft->overlap_joules = overlap_joules(&draft->overlap, problem, plan);
	plan->energy_joules -= draft->overlap_joules;
	plan->working_joules -= draft->overlap_joules;
	for (size_t node = 0; node < problem->host_count; node++) {
		const struct span span = draft->spans[node];

		if (!span.used)
			continue;
		nodeset_add(plan->working_set, node);
		plan->energy_joules += span_joules(span, &problem->hosts[node]);
		plan->makespan_seconds = greater(span.last_seconds, plan->makespan_seconds);
	}
	draft->score = (struct score){
		.joules = plan->energy_joules + problem->time_watts * plan->makespan_seconds,
		.makespan_seconds = plan->makespan_seconds,
	};
	plan->energy_joules += problem->rest_watts * plan->makespan_seconds;
	/* Tasks with GPUs may between them count more than all of a node's idle power. */
	if (problem_has(problem, JOB_WITH_GPUS))
		plan->working_joules = lesser(plan->working_joules, plan->energy_joules);
}

void draft_swap(struct draft *a, struct draft *b)
{
	const struct draft held = *a;

	*a = *b;
	*b = held;
}

bool draft_challenge(struct draft *best, struct draft *challenger)
{
	const bool wins = score_beats(challenger->score, best->score);

	if (wins)
		draft_swap(best, challenger);
	return wins;
}
