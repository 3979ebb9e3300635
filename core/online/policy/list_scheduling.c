/* list_scheduling.c - the walk down the queue: start, hold or reserve */

#include "core/online/policy/list_scheduling.h"

#include "core/online/bookkeeping/stock_choice.h"
#include "core/online/policy/hold.h"
#include "core/online/policy/placing.h"

/* With a deep queue no node should stand idle. So a hold ends once more jobs than this could use
 * its room.
 */
static const size_t MOST_RIVALS = 64;

/* One walk down the queue. */
struct walk {
	struct pass *pass;
	struct roster *roster;
	struct scales scales;
	bool may_hold; /* some nodes or hours are cheaper than others */

	size_t walked_count;
	double delayed_count; /* jobs that the holds keep out, and in part those that are blocked */
	double review_seconds;       /* when a job that is kept out must be looked at again */
	struct request last_waiting; /* the last job decided, if it found no room */
	bool is_stale;               /* a hold has ended since some job found no room */
};

enum attempt {
	ATTEMPT_DONE, /* it has started, is held, or is unfit */
	ATTEMPT_NO_ROOM,
	ATTEMPT_DECLINED, /* it could borrow room, but would rather wait */
};

/* Were the held jobs running, a job that can only borrow their room would have none. So it needs no
 * promise in order to wait.
 */
static bool declines_to_borrow(struct walk *walk, const struct request *request,
                               const struct hold *hold)
{
	const double begin_seconds = request->job->eligible_seconds + request->blocked_seconds;
	const double end_seconds = lesser(hold->hour_seconds, begin_seconds + hold->worth_seconds);

	if (end_seconds < walk->pass->now_seconds + 1)
		return false;
	walk->review_seconds = lesser(walk->review_seconds, end_seconds);
	return true;
}

/* For a job whose wait would pay. Returns ATTEMPT_NO_ROOM if it cannot wait. */
static enum attempt try_to_wait(struct walk *walk, const struct request *request, struct hold hold)
{
	struct pass *pass = walk->pass;
	struct request own = *request;
	struct quote quote;

	own.never_borrows = true;
	if (!placing_choose(pass, &own, &quote))
		return declines_to_borrow(walk, request, &hold) ? ATTEMPT_DECLINED
		                                                : ATTEMPT_NO_ROOM;

	struct promise *promise = placing_promise(pass, &own, quote);

	if (!promise)
		return ATTEMPT_NO_ROOM;
	hold_begin(pass, promise, hold);
	roster_begin_delay(walk->roster, pass, (size_t)(request->job - pass->queue));
	return ATTEMPT_DONE;
}

/* A reservation may be unable to spare the cheapest nodes together, and yet spare stock's. */
static bool start_as_stock(struct pass *pass, const struct request *request)
{
	if (!pass_find_offers(pass, request))
		return false;
	stock_sort_offers(pass, false);
	return pass_start(pass, request);
}

static enum attempt hold_or_start(struct walk *walk, const struct request *request)
{
	struct pass *pass = walk->pass;
	struct request narrowed = *request;
	struct quote quote;
	struct hold hold;

	if (!placing_choose(pass, &narrowed, &quote))
		return ATTEMPT_NO_ROOM;
	if (walk->may_hold && pass->now_seconds < request->deadline_seconds &&
	    hold_weigh(&walk->scales, &narrowed, quote, &hold)) {
		const enum attempt attempt = try_to_wait(walk, request, hold);

		if (attempt != ATTEMPT_NO_ROOM)
			return attempt;
		narrowed = *request;
		if (!placing_choose(pass, &narrowed, &quote))
			return ATTEMPT_NO_ROOM;
	}
	return pass_start(pass, &narrowed) || start_as_stock(pass, request) ? ATTEMPT_DONE
	                                                                    : ATTEMPT_NO_ROOM;
}

static bool is_over(const struct promise *promise, double now_seconds)
{
	return now_seconds >= lesser(promise->hold.end_seconds, promise->deadline_seconds);
}

static void decide_held_job(struct walk *walk, size_t index, struct promise *promise)
{
	struct pass *pass = walk->pass;
	const bool *awaited_classes = promise->hold.awaited_classes;
	const bool has_ended = is_over(promise, pass->now_seconds);
	struct request request;

	if ((!has_ended && !placing_may_move(pass, promise, awaited_classes)) ||
	    !roster_request(walk->roster, pass, index, &request))
		return;
	if (has_ended ? placing_end_hold(pass, &request, promise)
	              : placing_move(pass, &request, promise, awaited_classes))
		walk->is_stale |= pass->reservation_count > 0;
}

/* No job is kept out past its own delay, by a held job or by one that waits for a held job. */
static void end_holds_in_the_way(struct walk *walk, const struct waiting_job *job)
{
	struct pass *pass = walk->pass;
	const size_t started_count = pass->started_count;

	placing_end_holds_on(pass, job->allowed);
	for (size_t i = 0; i < pass->reservation_count; i++) {
		const struct nodeset *reserved = pass->reservations[i].demand.allowed;

		if (pass->reservations[i].is_kept_out && reserved != job->allowed &&
		    nodeset_may_overlap(reserved, job->allowed))
			placing_end_holds_on(pass, reserved);
	}
	walk->is_stale |= pass->started_count > started_count;
}

static void leave_waiting(struct walk *walk, struct kind *kind, size_t index, bool is_kept_out)
{
	struct pass *pass = walk->pass;
	const struct waiting_job *job = &pass->queue[index];
	bool is_overdue = job->max_delay_seconds <= 0;

	kind->waiting_count++;
	pass->verdicts[index].kind = is_kept_out ? VERDICT_KEPT_OUT : VERDICT_BLOCKED;
	if (is_kept_out) {
		kind->kept_out_count++;
		walk->delayed_count++;
		roster_keep_out(walk->roster, pass, index);

		const double deadline_seconds =
			job_deadline_seconds(job, walk->roster->records[index].blocked_seconds);

		is_overdue = pass->now_seconds >= deadline_seconds;
		if (!is_overdue)
			walk->review_seconds = lesser(walk->review_seconds, deadline_seconds);
	}
	if ((is_overdue || kind->waiting_count > MOST_RIVALS) && !kind->has_ended_holds) {
		kind->has_ended_holds = true;
		end_holds_in_the_way(walk, job);
	}
}

static void decide_job(struct walk *walk, size_t index)
{
	struct pass *pass = walk->pass;
	const struct waiting_job *job = &pass->queue[index];
	struct promise *promise = promises_find(&pass->promises, job);
	struct request *request = &walk->last_waiting;

	if (pass->verdicts[index].kind == VERDICT_START)
		return;
	if (promise) {
		decide_held_job(walk, index, promise);
		return;
	}
	/* So that a queue costs by its requests, and not by its jobs. */
	if (request->job && job_asks_as_much_as(job, request->job)) {
		leave_waiting(walk, request->kind, index,
		              request->verdict->kind == VERDICT_KEPT_OUT);
		return;
	}

	const enum attempt attempt = roster_request(walk->roster, pass, index, request)
	                                     ? hold_or_start(walk, request)
	                                     : ATTEMPT_DONE;

	if (attempt != ATTEMPT_DONE) {
		request->ignores_holds = true;
		leave_waiting(walk, request->kind, index,
		              pass->promises.count && pass_find_offers(pass, request));
		pass_reserve(pass, request);
	}
	if (attempt != ATTEMPT_NO_ROOM)
		request->job = NULL;
}

/* A hold pays for every job that could use its room. */
static void charge_hold(struct walk *walk, struct promise *promise)
{
	struct pass *pass = walk->pass;
	size_t rival_count = 0, blocked_count = 0;

	for (size_t i = 0; pass->reservation_count && i < pass->kind_count; i++) {
		const struct kind *kind = pass->kinds[i];

		if (!kind->waiting_count || !promise_overlaps(promise, kind->demand.allowed))
			continue;
		rival_count += kind->waiting_count;
		blocked_count += kind->waiting_count - kind->kept_out_count;
	}
	if (promise->hold.waiting_count != 1 + rival_count)
		hold_charge(&promise->hold, rival_count, pass->now_seconds);
	if (rival_count > MOST_RIVALS || promise->hold.end_seconds < pass->now_seconds + 1) {
		placing_cut_hold(pass, promise);
		walk->is_stale |= !promise->is_booked;
	}
	/* A queue moves more slowly by the part of the cluster that stands idle. */
	if (blocked_count)
		walk->delayed_count += (double)blocked_count * (double)promise->room.cpus /
		                       (double)pass->occupancy->usable_cpus;
}

static void walk_down(struct walk *walk)
{
	const struct occupancy *occupancy = walk->pass->occupancy;

	walk->delayed_count = 0;
	walk->review_seconds = INFINITY;
	walk->last_waiting.job = NULL;
	walk->is_stale = false;
	walk->walked_count = 0;
	while (walk->walked_count < walk->roster->decided_count && occupancy->free_cpus)
		decide_job(walk, walk->walked_count++);
	for (size_t i = 0; i < walk->pass->promises.count; i++) {
		struct promise *promise = &walk->pass->promises.items[i];

		if (promise->is_booked && !is_over(promise, walk->pass->now_seconds))
			charge_hold(walk, promise);
	}
}

/* A job that was held and has no promise, as after a restart, has first claim to the room. */
static void take_up_old_holds(struct walk *walk)
{
	struct pass *pass = walk->pass;
	struct request request;

	for (size_t i = 0; i < walk->roster->decided_count && pass->occupancy->free_cpus; i++) {
		if (pass->queue[i].was_held && !promises_find(&pass->promises, &pass->queue[i]) &&
		    !promises_is_forfeited(&pass->promises, &pass->queue[i]) &&
		    roster_request(walk->roster, pass, i, &request))
			hold_or_start(walk, &request);
	}
}

static void retime_holds(const struct walk *walk)
{
	const struct promises *promises = &walk->pass->promises;

	for (size_t i = 0; i < promises->count; i++) {
		if (!promises->items[i].hold.awaited &&
		    !is_over(&promises->items[i], promises->now_seconds))
			hold_retime(&walk->scales, &promises->items[i]);
	}
}

/* A verdict of the last walk stands only if it was to start. */
static void forget_walk(const struct walk *walk)
{
	struct pass *pass = walk->pass;

	pass_rewind(pass);
	for (size_t i = 0; i < walk->walked_count; i++) {
		if (pass->verdicts[i].kind == VERDICT_KEPT_OUT)
			pass->verdicts[i].kind = VERDICT_BLOCKED;
	}
}

double list_scheduling_decide(struct pass *pass, struct roster *roster, const struct policy *policy,
                              const struct hours *hours, struct wait_price *price)
{
	struct walk walk = {
		.pass = pass,
		.roster = roster,
		.scales = { pass, hours, wait_price_watts(price, pass->occupancy, policy) },
		.may_hold = hours->vary || !ledger_is_uniform(pass->occupancy, NULL),
	};

	if (hours->changed)
		retime_holds(&walk);
	if (roster->has_held_jobs)
		take_up_old_holds(&walk);
	walk_down(&walk);
	while (walk.is_stale) {
		forget_walk(&walk);
		walk_down(&walk);
	}

	double next_call_seconds = walk.review_seconds;
	double waiting_count = walk.delayed_count;

	for (size_t i = 0; i < pass->promises.count; i++) {
		const struct promise *promise = &pass->promises.items[i];

		waiting_count += promise->is_booked;
		if (promise->is_booked && !is_over(promise, pass->now_seconds))
			next_call_seconds = lesser(next_call_seconds, promise->hold.end_seconds);
	}
	if (walk.may_hold)
		wait_price_learn(price, pass, policy, hours->vary, waiting_count,
		                 next_call_seconds);
	return next_call_seconds;
}
