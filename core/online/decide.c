/* decide.c - the stages of one decision */

#include "core/online/decide.h"

#include <math.h>
#include <stdlib.h>

#include "core/online/policy/follow_plan.h"
#include "core/online/policy/list_scheduling.h"
#include "core/plan/numbers.h"

/* A job that no other has followed by then is no batch. */
static const double LONE_WINDOW_SECONDS = 0.3;

struct decider {
	struct policy policy;
	struct hours hours;
	struct roster roster;
	struct batch_plan batch_plan;
	struct wait_price price;
	double window_open_seconds; /* when its first job came; INFINITY while it has none */
	struct pass pass;
	struct decision decision;
	struct batch_summary batch;
};

struct decider *decider_create(const struct policy *policy)
{
	struct decider *decider = calloc(1, sizeof(*decider));

	if (decider)
		*decider = (struct decider){ .policy = *policy,
			                     .window_open_seconds = INFINITY,
			                     .pass.ignores_weights =
			                             policy->algorithm == ALGORITHM_PAPER };
	return decider;
}

void decider_destroy(struct decider *decider)
{
	if (!decider)
		return;
	roster_release(&decider->roster);
	batch_plan_release(&decider->batch_plan);
	pass_release(&decider->pass);
	free(decider);
}

void decider_set_series(struct decider *decider, const struct series *series)
{
	hours_set_series(&decider->hours,
	                 decider->policy.objective == OBJECTIVE_ENERGY ? NULL : series);
}

static bool may_collect(const struct decider *decider, size_t index)
{
	const struct pass *pass = &decider->pass;
	const struct waiting_job *job = &pass->queue[index];

	return decider->roster.records[index].fresh_call == decider->roster.call_count &&
	       !job->was_held && pass->now_seconds < job_deadline_seconds(job, 0) &&
	       follow_plan_may_move(&decider->batch_plan, pass, &decider->policy,
	                            decider->hours.vary, job);
}

/* Keeps newcomers in the batch window, unless a job behind them is not, and so might take their
 * room. Returns when the first must be let go.
 */
static double collect(struct decider *decider)
{
	struct roster *roster = &decider->roster;
	struct pass *pass = &decider->pass;
	const double open_seconds = lesser(decider->window_open_seconds, pass->now_seconds);
	double length_seconds = decider->policy.batch_window_seconds, next_seconds = INFINITY;
	size_t first = pass->job_count;

	while (first && may_collect(decider, first - 1))
		first--;
	if (first + 1 == pass->job_count)
		length_seconds = lesser(length_seconds, LONE_WINDOW_SECONDS);
	decider->window_open_seconds = INFINITY;
	if (first == pass->job_count || pass->now_seconds >= open_seconds + length_seconds)
		return INFINITY;
	decider->window_open_seconds = open_seconds;
	roster->decided_count = first;
	for (size_t i = first; i < pass->job_count; i++) {
		const double end_seconds = lesser(open_seconds + length_seconds,
		                                  job_deadline_seconds(&pass->queue[i], 0));

		roster->records[i].fresh_call++;
		pass->verdicts[i] =
			(struct verdict){ VERDICT_COLLECT, .start_seconds = end_seconds };
		next_seconds = lesser(next_seconds, end_seconds);
	}
	return next_seconds;
}

/* Gives the jobs that are left with a promise their verdicts. Returns when one needs a call. */
static double tell_of_promises(struct pass *pass)
{
	double next_seconds = INFINITY;

	for (size_t i = 0; i < pass->promises.count; i++) {
		const struct promise *promise = &pass->promises.items[i];
		const struct hold *hold = &promise->hold;
		const bool goes_on = hold->end_seconds > pass->now_seconds;
		struct verdict *verdict = &pass->verdicts[promise->job - pass->queue];

		if (!promise->is_booked)
			continue;
		verdict->kind = promise_is_lent(promise, pass->occupancy) ? VERDICT_ROOM_LENT
		                                                          : VERDICT_HOLD;
		verdict->room = promise->room.job.shares;
		verdict->room_count = promise->room.job.share_count;
		verdict->awaited = hold->awaited;
		verdict->awaits_hour = goes_on && !hold->awaited && !verdict->by_batch_plan;
		if (!verdict->by_batch_plan)
			verdict->start_seconds =
				goes_on ? lesser(hold->end_seconds, promise->deadline_seconds)
					: promise->deadline_seconds;
		if (verdict->awaits_hour) {
			verdict->shares = verdict->room;
			verdict->share_count = verdict->room_count;
		}
		next_seconds =
			lesser(next_seconds, promise_review_seconds(promise, pass->now_seconds));
	}
	return next_seconds;
}

const struct decision *decide(struct decider *decider, struct occupancy *occupancy,
                              const struct waiting_job *queue, size_t job_count, double now_seconds)
{
	const struct policy *policy = &decider->policy;
	struct roster *roster = &decider->roster;
	struct pass *pass = &decider->pass;

	if (roster_update(roster, policy, queue, job_count, now_seconds) != OUTCOME_OK ||
	    pass_begin(pass, occupancy, queue, job_count, now_seconds) != OUTCOME_OK)
		return NULL;
	hours_begin(&decider->hours, now_seconds);

	const double window_seconds = collect(decider);
	const double review_seconds =
		follow_plan_review(&decider->batch_plan, pass, roster, policy, decider->hours.vary)
			? follow_plan_decide(&decider->batch_plan, pass, roster)
			: list_scheduling_decide(pass, roster, policy, &decider->hours,
	                                         &decider->price);

	decider->decision = (struct decision){
		.verdicts = pass->verdicts,
		.records = roster->records,
		.next_call_seconds =
			lesser(lesser(window_seconds, review_seconds), tell_of_promises(pass)),
	};
	return pass_end(pass) == OUTCOME_OK ? &decider->decision : NULL;
}

double decision_deadline_seconds(const struct decision *decision, const struct waiting_job *queue,
                                 size_t index)
{
	return job_deadline_seconds(&queue[index], decision->records[index].blocked_seconds);
}

void decider_withdraw_room(struct decider *decider, const struct waiting_job *job)
{
	struct promise *promise = promises_find(&decider->pass.promises, job);

	if (promise)
		promise->is_withdrawn = true;
}

bool decider_found_changed(const struct decider *decider, const struct waiting_job *job)
{
	return promises_is_forfeited(&decider->pass.promises, job);
}

const struct batch_summary *decider_sum_up_batch(struct decider *decider)
{
	const struct batch_plan *batch_plan = &decider->batch_plan;

	if (!batch_plan->is_new)
		return NULL;
	decider->batch = (struct batch_summary){
		.job_count = batch_plan->job_count,
		.working_set = batch_plan->plan->working_set,
		.energy_joules = batch_plan->plan->energy_joules,
		.makespan_seconds = batch_plan->plan->makespan_seconds,
	};
	return &decider->batch;
}

struct decider_memory decider_recall(const struct decider *decider)
{
	return (struct decider_memory){ decider->price.doublings, decider->price.job_count };
}

void decider_restore(struct decider *decider, struct decider_memory memory)
{
	wait_price_restore(&decider->price, memory.price_doublings, memory.job_count);
}
