/* hold.c - the joules that a wait saves, against its price */

#include "core/online/policy/hold.h"

#include "core/online/policy/hour_wait.h"
#include "core/online/policy/rivalry.h"
#include "core/plan/numbers.h"

/* Many open-ended jobs must wait for cheaper nodes for the few that matter to get them, and that
 * costs this part.
 */
static const double OPEN_ENDED_PRICE_FRACTION = 1.0 / 8;

/* An unlimited delay counts as this long, so that a queue cannot grow without end. */
static const double LONGEST_DELAY_SECONDS = 7 * 24 * 3600;

/* Room that is not in sight may come all the same, as jobs end early. The wait for it counts as
 * this many times the job's delay.
 */
static const double UNSEEN_FACTOR = 3;

/* A wait has an even chance of ending in time when so many times as long is left. */
static const double EVEN_CHANCE_FACTOR = 3;

/* Among guesses, a job is not weighed unless its saving could pay for this much waiting. */
static const double LEAST_WORTH_SECONDS = 1800;

/* Among guesses, the hour that a wait for nodes ends in is taken to come after this part of it. */
static const double GUESSED_WAIT_FRACTION = 0.25;

/* A hold is weighed again in the first call after this long, whatever has happened. */
static const double REVIEW_SECONDS = 900;

/* One job, while it is weighed for cheaper nodes. */
struct weighing {
	const struct scales *scales;
	const struct request *request;
	struct quote now;
	const struct outlook *outlook;
	const struct class_prefix *target;
	const struct claimed_room *claimed;
	const struct class_prefix *claimed_prefix;
	double delay_seconds, left_seconds; /* all of the job's delay, and what remains of it */
};

static double price_watts(struct scales *scales)
{
	if (scales->price_watts == 0)
		scales->price_watts =
			wait_price_watts(scales->price, scales->pass->occupancy) / scales->patience;
	return scales->price_watts;
}

static double nodes_price_watts(struct scales *scales, const struct request *request)
{
	return price_watts(scales) *
	       (request_is_open_ended(request) ? OPEN_ENDED_PRICE_FRACTION : 1);
}

static bool is_among_guesses(const struct scales *scales, const struct waiting_job *job)
{
	return !scales->pass->occupancy->stated_count && !job->work_is_stated;
}

static void add_claim(struct claimed_room *claimed, const struct promise *promise,
                      double now_seconds)
{
	size_t step =
		forecast_step_of(greater(floor(promise->wait.start_seconds - now_seconds), 1));
	const double end_seconds = forecast_step_seconds(step) + promise->job->work_seconds;
	const size_t last = forecast_step_of(end_seconds) - 1;

	for (; step < last; step++)
		claimed->cpus[step] += promise->wait.cpus;
	if (step < FORECAST_STEPS) {
		const double begin_seconds = forecast_step_seconds(step);

		claimed->cpus[step] +=
			promise->wait.cpus *
			lesser(1, (end_seconds - begin_seconds) /
		                          (forecast_step_seconds(step + 1) - begin_seconds));
	}
	if (promise->wait.target->class_count > claimed->class_count)
		claimed->class_count = promise->wait.target->class_count;
}

/* The sum is carried on from the last job's, unless a start may have ended a claim. */
static const struct claimed_room *sum_claims(struct scales *scales, const struct nodeset *allowed)
{
	const struct pass *pass = scales->pass;
	struct claimed_room *claimed = &scales->claimed;

	if (claimed->allowed != allowed || claimed->started_count != pass->started_count)
		*claimed = (struct claimed_room){ .allowed = allowed,
			                          .started_count = pass->started_count };
	for (; claimed->claim_count < scales->claim_count; claimed->claim_count++) {
		const struct promise *promise =
			&pass->promises.items[scales->claims[claimed->claim_count]];

		if (promise->job && promise->job->allowed == allowed)
			add_claim(claimed, promise, pass->now_seconds);
	}
	return claimed;
}

/* The units that the job can expect, once jobs ahead have had theirs. Claims lie in the widest of
 * their jobs' targets, which may have more classes than this one.
 */
static double room_units_at(const struct weighing *weighing, size_t step)
{
	return lesser((double)weighing->target->units[step],
	              (double)weighing->claimed_prefix->units[step] -
	                      weighing->claimed->cpus[step] / weighing->target->unit_cpus);
}

static void find_claims(struct weighing *weighing, struct scales *scales)
{
	const struct outlook *outlook = weighing->outlook;
	const struct class_prefix *prefix = weighing->target;

	weighing->claimed = sum_claims(scales, weighing->request->job->allowed);
	while (prefix < outlook->widest &&
	       (size_t)(prefix - outlook->prefixes) + 1 < weighing->claimed->class_count)
		prefix++;
	weighing->claimed_prefix = prefix;
}

/* Sums the offers by class, in the outlook's order. Returns the units in the target. */
static uint32_t gather_offers(const struct weighing *weighing, struct offer *offers)
{
	const struct pass *pass = weighing->scales->pass;
	const struct outlook *outlook = weighing->outlook;
	uint64_t target_units = 0;

	for (size_t i = 0; i < outlook->prefix_count; i++) {
		offers[i] = outlook->prefixes[i].offer;
		for (size_t at = 0; at < pass->offer_count; at++) {
			if (pass->offers[at].class_index == offers[i].class_index)
				offers[i].units += pass->offers[at].units;
		}
		if (&outlook->prefixes[i] <= weighing->target)
			target_units += offers[i].units;
	}
	return target_units < weighing->request->units ? (uint32_t)target_units
	                                               : weighing->request->units;
}

static double weigh_quote(const struct weighing *weighing, struct quote quote, double wait_seconds)
{
	return quote.joules * hours_weight(weighing->scales->hours,
	                                   weighing->scales->pass->now_seconds + wait_seconds,
	                                   weighing->request->job->work_seconds / quote.speed);
}

/* The wait may well end in another hour than is foretold, and a hold that is given up is lost for
 * good. So a worse hour counts only if it would undo the whole saving, and among guesses no
 * other hour counts at all.
 */
static double weighed_saving(const struct weighing *weighing, struct quote later,
                             double wait_seconds)
{
	const double plain_joules = weighing->now.joules - later.joules;

	if (!weighing->scales->is_timed)
		return plain_joules;

	const double now_joules = weigh_quote(weighing, weighing->now, 0);

	if (is_among_guesses(weighing->scales, weighing->request->job))
		return weigh_quote(weighing, later, GUESSED_WAIT_FRACTION * wait_seconds) <
		                       now_joules
		               ? plain_joules
		               : 0;

	const double later_joules = weigh_quote(weighing, later, wait_seconds);

	return later_joules < now_joules
	               ? now_joules - lesser(later_joules, weigh_quote(weighing, later, 0))
	               : 0;
}

/* What the job saves with all that it wants of its target after a wait, over its room now. */
static double saving_joules(const struct weighing *weighing, struct offer *offers,
                            double wait_seconds)
{
	const uint32_t units = weighing->request->units;
	const size_t last = (size_t)(weighing->target - weighing->outlook->prefixes);

	offers[last].units = (uint32_t)lesser(weighing->target->capacity_units, units);
	offers[weighing->outlook->prefix_count - 1].units = units;

	const struct quote later =
		job_cost_quote(weighing->request, offers, weighing->outlook->prefix_count);

	return weighed_saving(weighing, later, wait_seconds);
}

/* How long until the job has its room for good; INFINITY if that is not in sight. */
static double seconds_until_room(const struct weighing *weighing, double units)
{
	const size_t step_count =
		fewer(forecast_step_of(weighing->delay_seconds) + 1, FORECAST_STEPS);
	size_t step = step_count;

	while (step > 1 && room_units_at(weighing, step - 1) >= units)
		step--;
	return step < step_count ? forecast_step_seconds(step) : INFINITY;
}

static bool weigh_target(struct scales *scales, struct weighing *weighing, struct wait *wait)
{
	const struct waiting_job *job = weighing->request->job;
	const struct class_prefix *target = weighing->target;
	const double now_seconds = scales->pass->now_seconds, left_seconds = weighing->left_seconds;
	const double wanted_units = lesser(weighing->request->units, target->capacity_units);

	if (gather_offers(weighing, scales->scratch) >= wanted_units ||
	    target->soonest_seconds >= left_seconds)
		return false;
	find_claims(weighing, scales);

	const double expected_seconds = seconds_until_room(weighing, wanted_units);
	const double wait_seconds =
		lesser(expected_seconds, UNSEEN_FACTOR * weighing->delay_seconds);
	const double watts = nodes_price_watts(scales, weighing->request) *
	                     rivalry_price_factor(scales->pass, weighing->outlook, job,
	                                          wait_seconds, wait_price_evidence(scales->price));
	const double worth_seconds =
		saving_joules(weighing, scales->scratch, lesser(wait_seconds, left_seconds)) /
		watts;
	/* The nearer the deadline, the likelier it is to come before the room. */
	const double chance = left_seconds / (left_seconds + EVEN_CHANCE_FACTOR * wait_seconds);

	if (!(chance * worth_seconds > wait_seconds))
		return false;
	*wait = (struct wait){
		.start_seconds = now_seconds + lesser(expected_seconds, left_seconds),
		.target = targets_get(scales->targets, scales->pass->occupancy, weighing->outlook,
		                      target),
		.cpus = wanted_units * target->unit_cpus,
		.least_cpus = wanted_units * target->least_unit_cpus,
		.speed = greater(weighing->outlook->least_speed, job->least_speed),
		.worth_seconds = worth_seconds,
		.claims = expected_seconds <= left_seconds,
	};
	scales->pass->out_of_memory |= !wait->target;
	return wait->target != NULL;
}

/* The least that a job must be able to save, for a forecast to be worth making. */
static double least_saving_joules(struct scales *scales, const struct waiting_job *job)
{
	return price_watts(scales) * (is_among_guesses(scales, job) ? LEAST_WORTH_SECONDS : 1);
}

/* Returns false only where it is plain that there is no room to promise. */
static bool may_be_promised(struct pass *pass, const struct request *request)
{
	return request->units < request->kind->barred_units &&
	       (request->kind->candidates || isinf(request->deadline_seconds) ||
	        promises_have_cpus(&pass->promises, request->units));
}

bool hold_may_pay(struct scales *scales, const struct request *request)
{
	if (!request->is_promised && !may_be_promised(scales->pass, request))
		return false;
	scales->range = job_cost_range(scales->pass->occupancy, request, NULL);
	scales->is_timed = hour_wait_applies(scales, request);
	return scales->is_timed || scales->range.most_joules - scales->range.least_joules >
	                                   least_saving_joules(scales, request->job);
}

static bool weigh_nodes(struct scales *scales, const struct request *request, struct quote now,
                        struct wait *wait)
{
	const double begin_seconds = request->job->eligible_seconds + request->blocked_seconds;
	const double end_seconds =
		lesser(request->deadline_seconds, begin_seconds + LONGEST_DELAY_SECONDS);

	if (end_seconds <= scales->pass->now_seconds ||
	    now.joules - scales->range.least_joules <= least_saving_joules(scales, request->job))
		return false;

	struct outlook *outlook =
		forecast_outlook(scales->forecast, scales->pass, request, now.speed);

	if (!outlook || !outlook->widest)
		return false;

	struct weighing weighing = {
		.scales = scales,
		.request = request,
		.now = now,
		.outlook = outlook,
		.delay_seconds = end_seconds - begin_seconds,
		.left_seconds = end_seconds - scales->pass->now_seconds,
	};

	weighing.target =
		rivalry_choose_target(scales->pass, outlook, request->job, weighing.left_seconds,
	                              wait_price_evidence(scales->price));
	return weigh_target(scales, &weighing, wait);
}

/* A held job may lose its room, and must then take what Slurm gives it. It would time out on nodes
 * that are too slow for its limit, unless those that it passed up were no faster.
 */
static bool may_end_on_slow_nodes(const struct occupancy *occupancy, const struct request *request,
                                  struct quote now)
{
	const struct waiting_job *job = request->job;
	const double least_speed = lesser(job->least_speed, now.speed);

	for (uint32_t i = 0; i < occupancy->cluster.class_count; i++) {
		if (request_speed(request, &occupancy->cluster, i) < least_speed &&
		    (!job->footprints || job->footprints[i].units) &&
		    nodeset_may_overlap(job->allowed, occupancy->classes[i].members))
			return true;
	}
	return false;
}

bool hold_weigh(struct scales *scales, const struct request *request, struct wait *wait)
{
	const struct quote now = job_cost_quote_offers(scales->pass, request);

	if (!isfinite(now.joules) || may_end_on_slow_nodes(scales->pass->occupancy, request, now))
		return false;

	const bool pays = weigh_nodes(scales, request, now, wait) ||
	                  (scales->is_timed &&
	                   hour_wait_weigh(scales, request, now, price_watts(scales), wait));

	wait->review_seconds = scales->pass->now_seconds + REVIEW_SECONDS;
	return pays;
}
