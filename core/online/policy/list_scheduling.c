/* list_scheduling.c - the walk down the queue: start, hold or reserve */

#include "core/online/policy/list_scheduling.h"

#include "core/array.h"
#include "core/online/policy/hold.h"
#include "core/online/policy/starting.h"
#include "core/plan/numbers.h"

/* One call's work. */
struct walk {
	struct pass *pass;
	struct roster *roster;
	struct scales scales;
	bool may_hold; /* some nodes or hours are cheaper than others */
	double next_call_seconds;
	/* The last job decided, if it was blocked and changed nothing. */
	const struct waiting_job *blocked;
	bool blocked_is_overdue;
};

void list_scheduler_release(struct list_scheduler *scheduler)
{
	targets_release(&scheduler->targets);
	forecast_release(&scheduler->forecast);
	free(scheduler->scratch);
}

static inline void hold(struct walk *walk, const struct promise *promise)
{
	const struct wait *wait = &promise->wait;
	const double start_seconds = lesser(wait->start_seconds, promise->deadline_seconds);

	walk->pass->verdicts[promise->job - walk->pass->queue] = (struct verdict){
		.kind = VERDICT_HOLD,
		.mask = wait->target ? wait->target->nodes : NULL,
		.pinned = !wait->target,
		.start_seconds = start_seconds,
		.awaits_hour = !wait->target,
	};
	walk->next_call_seconds = lesser(walk->next_call_seconds, start_seconds);
	hold_note(&walk->scales, promise);
	if (walk->pass->reservation_count)
		pass_charge_reservations(walk->pass, promise);
}

/* A job that fits only in the time before a reservation would lose its room by waiting. So a hold
 * needs room that every reservation ahead can spare for good.
 */
static bool find_lasting_offers(struct pass *pass, const struct request *request)
{
	struct request endless = *request;

	endless.limit_seconds = INFINITY;
	endless.is_promised = false;
	return pass_find_offers(pass, &endless);
}

static bool try_to_hold(struct walk *walk, const struct request *request)
{
	struct wait wait;

	if (!hold_weigh(&walk->scales, request, &wait))
		return false;

	struct promise *promise =
		promises_make(&walk->pass->promises, request->job, request->blocked_seconds);

	if (!promise) {
		request->kind->barred_units = request->units;
		return false;
	}
	promise->wait = wait;
	hold(walk, promise);
	return true;
}

/* Returns false if the job has no room. */
static bool hold_or_start(struct walk *walk, const struct request *request,
                          const struct promise *promise, bool may_hold)
{
	struct pass *pass = walk->pass;
	const bool is_behind = pass->reservation_count > 0;

	if (may_hold && promise && is_behind && hold_stands(&walk->scales, promise) &&
	    find_lasting_offers(pass, request)) {
		hold(walk, promise);
		return true;
	}
	if (!pass_find_offers(pass, request))
		return false;
	may_hold = may_hold && hold_may_pay(&walk->scales, request);
	if (may_hold && (!is_behind || find_lasting_offers(pass, request)) &&
	    try_to_hold(walk, request))
		return true;
	return (!may_hold || !is_behind || pass_find_offers(pass, request)) &&
	       starting_start(pass, request, NULL);
}

/* A held job may have lent its room to jobs that will end before its deadline, and must not be
 * given worse meanwhile. If it has lost the room for good, it gets a reservation wherever it is in
 * the queue.
 */
static void decide_job(struct walk *walk, struct request *request, const struct promise *promise,
                       struct record *record)
{
	struct pass *pass = walk->pass;
	const double deadline_seconds = request->deadline_seconds;
	const bool overdue = pass->now_seconds >= deadline_seconds;
	const size_t started_count = pass->started_count;

	walk->blocked = NULL;
	request->is_promised = promise != NULL;
	if (hold_or_start(walk, request, promise, walk->may_hold && !overdue)) {
		record->was_held |= request->verdict->kind == VERDICT_HOLD;
	} else if (promise && promise->job && promise->cpus && !overdue) {
		request->verdict->pinned = true;
		request->verdict->start_seconds = deadline_seconds;
		walk->next_call_seconds = lesser(walk->next_call_seconds, deadline_seconds);
		pass_charge_reservations(pass, promise);
	} else {
		if (request->verdict->pinned && !overdue)
			walk->next_call_seconds = lesser(walk->next_call_seconds, deadline_seconds);
		pass_reserve(pass, request, record->was_held);
		if (!promise && pass->started_count == started_count)
			walk->blocked = request->job;
		walk->blocked_is_overdue = overdue;
	}
}

/* With no blocked job ahead, a hold that stands needs no look at the cluster. */
static bool go_on_holding(struct walk *walk, const struct promise *promise, struct record *record)
{
	const struct pass *pass = walk->pass;

	if (!walk->may_hold || pass->reservation_count || record->collecting ||
	    pass->now_seconds >= promise->deadline_seconds || !hold_stands(&walk->scales, promise))
		return false;
	hold(walk, promise);
	walk->blocked = NULL;
	record->was_held = true;
	return true;
}

/* A job that asks as much as the last is blocked if that was, so a queue costs by its requests.
 * One that was held has a claim to room of its own, and one that is overdue may end holds.
 */
static bool block_like_last(struct walk *walk, size_t index, const struct record *record)
{
	struct pass *pass = walk->pass;
	const struct waiting_job *job = &pass->queue[index], *blocked = walk->blocked;

	if (!blocked || record->was_held || pass->verdicts[index].kind != VERDICT_BLOCKED ||
	    !job_asks_as_much_as(job, blocked))
		return false;
	if (!pass->verdicts[blocked - pass->queue].pinned)
		return true;

	const double deadline_seconds =
		job_deadline_seconds(job, roster_blocked_seconds(walk->roster, pass, index));

	if (pass->now_seconds < deadline_seconds)
		walk->next_call_seconds = lesser(walk->next_call_seconds, deadline_seconds);
	else if (!walk->blocked_is_overdue)
		return false;
	pass->verdicts[index].pinned = true;
	roster_begin_delay(walk->roster, pass, index);
	return true;
}

double list_scheduler_decide(struct list_scheduler *scheduler, struct pass *pass,
                             struct roster *roster, const struct policy *policy,
                             struct hours *hours)
{
	const struct occupancy *occupancy = pass->occupancy;
	const size_t job_count = pass->job_count - roster->collecting_count;
	struct request request;

	if (!GROW(scheduler->scratch, scheduler->scratch_capacity, occupancy->cluster.class_count))
		pass->out_of_memory = true;

	struct walk walk = {
		.pass = pass,
		.roster = roster,
		.scales = { .pass = pass,
		            .hours = hours,
		            .targets = &scheduler->targets,
		            .forecast = &scheduler->forecast,
		            .price = &scheduler->price,
		            .scratch = scheduler->scratch,
		            .patience = policy->patience },
		.may_hold = hours->vary || !ledger_is_uniform(occupancy),
		.next_call_seconds = INFINITY,
	};

	targets_begin(&scheduler->targets, pass);
	for (size_t i = 0; i < job_count && occupancy->free_cpus; i++) {
		const struct promise *promise = promises_find(&pass->promises, &pass->queue[i]);
		struct record *record = &roster->records[i];

		if (promise ? go_on_holding(&walk, promise, record)
		            : block_like_last(&walk, i, record))
			continue;
		if (!roster_request(roster, pass, i, &request))
			continue;
		decide_job(&walk, &request, promise, record);
		if (request.verdict->kind == VERDICT_HOLD || request.verdict->pinned)
			roster_begin_delay(roster, pass, i);
	}
	for (size_t i = 0; i < pass->started_count; i++)
		wait_price_learn(&scheduler->price, occupancy, &pass->queue[pass->started[i]]);
	targets_end(&scheduler->targets, pass);
	forecast_end_pass(&scheduler->forecast, pass);
	return walk.next_call_seconds;
}
