/* starting.c - a held job starts just before its room would be lost */

#include "core/online/policy/starting.h"

#include "core/online/policy/job_cost.h"

/* A hold that keeps one job out is charged for this part of the jobs that wait and are not held.
 * One for an hour is surer of its saving than one for nodes, and is charged less.
 */
static const double NODES_KEPT_OUT_FRACTION = 2.0 / 3, HOUR_KEPT_OUT_FRACTION = 0.2;

/* A job with GPUs joins those that will work longest, so that other nodes empty. A job without
 * leaves free ones usable if it has any other place.
 */
static bool start_cheapest(struct pass *pass, const struct request *request)
{
	struct request tidy = *request;

	tidy.packs_by_time = request->kind->has_gpus;
	tidy.spares_gpus = pass->occupancy->has_gpus && !request->kind->has_gpus;
	if (!tidy.spares_gpus)
		return job_cost_start_cheapest(pass, &tidy);
	if (pass_find_offers(pass, &tidy) && job_cost_start_cheapest(pass, &tidy))
		return true;
	return pass_find_offers(pass, request) && job_cost_start_cheapest(pass, request);
}

/* A held job whose cheapest nodes are promised to others falls back on those promised to it. */
static bool try_start(struct pass *pass, const struct request *request,
                      const struct node_units *planned)
{
	pass->kept_promise = !request->kind->candidates &&
	                     promises_bar(&pass->promises, request->job, request->units);
	if (pass->kept_promise)
		return false;
	if (planned)
		return pass_start_on(pass, request, planned, 1);
	if (start_cheapest(pass, request))
		return true;
	if (!pass->kept_promise)
		return false;

	const struct promise *own = promises_find(&pass->promises, request->job);

	if (own && own->node_count && pass_start_on(pass, request, own->nodes, own->node_count))
		return true;
	pass->kept_promise = true;
	return false;
}

static bool try_again(struct pass *pass, const struct request *request,
                      const struct node_units *planned)
{
	pass->kept_promise = false;
	return pass_find_offers(pass, request) && try_start(pass, request, planned);
}

static bool is_in_the_way(const struct promise *promise, const struct waiting_job *job)
{
	return promise->job && promise->job != job && promise->cpus &&
	       nodeset_may_overlap(promise->job->allowed, job->allowed);
}

/* Priority says who goes first. The jobs passed may have new promises when their turn comes. */
static bool end_promises_jumped(struct promises *promises, const struct waiting_job *job)
{
	bool ended = false;

	for (size_t i = 0; i < promises->count; i++) {
		struct promise *promise = &promises->items[i];

		if (is_in_the_way(promise, job) && job_jumps_ahead_of(job, promise->job)) {
			promises_end(promises, promise);
			ended = true;
		}
	}
	return ended;
}

/* A hold goes on while it saves enough to pay for the waiting of the jobs that it keeps out. They
 * would have had no room had it started, but none of them is kept out past its own delay.
 */
static bool is_worth_keeping(const struct pass *pass, const struct promise *promise,
                             const struct request *request)
{
	const double left_seconds = promise->wait.start_seconds - pass->now_seconds;
	const double waiting_count =
		(double)(pass->job_count - pass->promises.by_id.used_count + 1);
	const double fraction =
		promise->wait.target ? NODES_KEPT_OUT_FRACTION : HOUR_KEPT_OUT_FRACTION;

	return promise->job < request->job && pass->now_seconds < request->deadline_seconds &&
	       left_seconds > 0 &&
	       promise->wait.worth_seconds > fraction * waiting_count * left_seconds;
}

static bool start_held_job(struct pass *pass, const struct promise *promise)
{
	struct request request;

	if (!pass_request(pass, (size_t)(promise->job - pass->queue), promise->blocked_seconds,
	                  &request))
		return false;
	request.is_promised = true;
	return try_again(pass, &request, NULL);
}

bool starting_start(struct pass *pass, const struct request *request,
                    const struct node_units *planned)
{
	struct promises *promises = &pass->promises;
	bool started = try_start(pass, request, planned);

	if (!started && pass->kept_promise && end_promises_jumped(promises, request->job))
		started = try_again(pass, request, planned);
	for (size_t i = 0; !started && pass->kept_promise && i < promises->count; i++) {
		if (!is_in_the_way(&promises->items[i], request->job) ||
		    is_worth_keeping(pass, &promises->items[i], request))
			continue;
		if (start_held_job(pass, &promises->items[i]))
			started = try_again(pass, request, planned);
		else
			pass->kept_promise = true;
	}
	if (!started && pass->kept_promise)
		request->verdict->pinned = true;
	return started;
}
