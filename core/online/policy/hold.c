/* hold.c - the joules that a wait saves, against its price */

#include "core/online/policy/hold.h"

#include <math.h>

#include "core/online/policy/job_cost.h"
#include "core/online/policy/target_classes.h"
#include "core/plan/numbers.h"

/* The price of a second's wait is this part of what an average node adds when it works. */
static const double PRICE_FRACTION = 1.0 / 3;

/* An unlimited max_delay counts as this long, so that a queue cannot grow without end. */
static const double LONGEST_HORIZON_SECONDS = 7 * 24 * 3600;

/* Room seldom takes as long to come as a forecast says, for jobs end early. A job counts on
 * waiting this part of max_delay at most.
 */
static const double EXPECTED_FRACTION = 0.75;

enum {
	MOST_CLAIMS = 16 /* claims that rest on more guesses than this only leave nodes idle */
};

/* One job, while it is weighed. */
struct weighing {
	const struct terms *terms;
	const struct pass *pass;
	const struct request *request;
	const struct outlook *outlook;
	struct claims *claims;
	struct left_cpus left;
	const struct class_prefix *target;
};

struct terms terms_of(const struct occupancy *occupancy, const struct policy *policy,
                      double usual_load)
{
	double watts = 0;

	for (size_t i = 0; i < occupancy->cluster.class_count; i++) {
		const struct node_class *class = &occupancy->cluster.classes[i];
		const struct class_ledger *ledger = &occupancy->classes[i];

		watts += job_cost_cpu_watts(class, ledger->sleeper_count > 0) * class->cpus *
		         (double)ledger->usable_count;
	}
	return (struct terms){
		.price_watts =
			PRICE_FRACTION * watts / (double)occupancy->usable_count / policy->patience,
		.usual_load = usual_load,
	};
}

void terms_fit(struct terms *terms, const struct waiting_job *job)
{
	terms->horizon_seconds =
		lesser(job_deadline_seconds(job) - job->eligible_seconds, LONGEST_HORIZON_SECONDS);
	terms->step_count = forecast_step_of(terms->horizon_seconds) + 1;
}

static size_t target_class_count(const struct weighing *weighing)
{
	return (size_t)(weighing->target - weighing->outlook->prefixes) + 1;
}

/* The units that the job can expect at a step, once jobs ahead have had theirs. */
static double unclaimed_units(const struct weighing *weighing, size_t step)
{
	const struct outlook *outlook = weighing->outlook;
	const struct claims *claims = weighing->claims;
	const struct class_prefix *claimed = weighing->target;

	if (claims->class_count > target_class_count(weighing))
		claimed = &outlook->prefixes[claims->class_count < outlook->prefix_count
		                                     ? claims->class_count - 1
		                                     : outlook->prefix_count - 1];
	return lesser(weighing->target->units[step],
	              claimed->units[step] - claims->cpus[step] / weighing->target->unit_cpus);
}

/* Of `units` that are free, those that the job does not leave and that cut no claim short in the
 * first half of its run. Guesses are too rough to leave nodes idle for an overlap that comes later.
 */
static uint32_t lasting_units(const struct weighing *weighing, uint32_t units)
{
	const size_t end_step = weighing->claims->job_count
	                                ? forecast_step_of(weighing->request->job->work_seconds / 2)
	                                : 0;
	const double left_units = left_cpus_units(weighing->left, weighing->pass->occupancy,
	                                          weighing->outlook, weighing->target);
	double room = lesser(units, weighing->target->units[0] - left_units);

	for (size_t step = 1; room > 0 && step < end_step && step < weighing->terms->step_count;
	     step++)
		room = lesser(room, unclaimed_units(weighing, step));
	return room > 0 ? (uint32_t)room : 0;
}

/* Sums the offers by class, in the outlook's order. Returns the units in the classes targeted. */
static uint32_t gather_offers(const struct weighing *weighing, struct offer *offers)
{
	const struct pass *pass = weighing->pass;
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

/* What the job saves with all the room it wants in the classes targeted, over having `room`. */
static double saving_joules(const struct weighing *weighing, struct offer *offers, uint32_t room)
{
	const struct occupancy *occupancy = weighing->pass->occupancy;
	const struct request *request = weighing->request;
	const size_t count = weighing->outlook->prefix_count;
	const size_t last = target_class_count(weighing) - 1;

	for (size_t i = 0; i <= last; i++) {
		offers[i].units = offers[i].units < room ? offers[i].units : room;
		room -= offers[i].units;
	}
	offers[count - 1].units = request->units;

	const double now_joules = job_cost_quote(occupancy, request, offers, count).joules;

	offers[last].units = (uint32_t)lesser(weighing->target->capacity_units, request->units);
	return now_joules - job_cost_quote(occupancy, request, offers, count).joules;
}

/* The step from which the job has its room for good, or else the number of steps. */
static size_t step_with_room(const struct weighing *weighing, double units)
{
	size_t step = weighing->terms->step_count;

	while (step > 1 && unclaimed_units(weighing, step - 1) >= units)
		step--;
	return step;
}

/* A job that leaves CPUs waits until there are enough for all, or until its rivals have gone. */
static size_t starting_step(const struct weighing *weighing, double units)
{
	const size_t alone = step_with_room(weighing, units);
	const size_t deadline = forecast_step_of(weighing->left.seconds);

	if (deadline <= alone)
		return alone;

	const size_t together =
		step_with_room(weighing, units + weighing->left.cpus / weighing->target->unit_cpus);

	return together < deadline ? together : deadline;
}

static void claim(const struct weighing *weighing, size_t first_step, double units)
{
	struct claims *claims = weighing->claims;
	const size_t class_count = target_class_count(weighing);
	double left_seconds = weighing->request->job->work_seconds;

	claims->job_count++;
	claims->class_count = class_count > claims->class_count ? class_count : claims->class_count;
	for (size_t step = first_step; left_seconds > 0 && step < weighing->terms->step_count;
	     step++) {
		const double length_seconds =
			forecast_step_seconds(step + 1) - forecast_step_seconds(step);

		claims->cpus[step] += units * weighing->target->unit_cpus *
		                      lesser(1, left_seconds / length_seconds);
		left_seconds -= length_seconds;
	}
}

bool hold_weigh(const struct terms *terms, const struct pass *pass, const struct request *request,
                const struct outlook *outlook, struct left_cpus left, struct offer *scratch,
                struct wait *wait)
{
	if (!outlook->widest)
		return false;

	const double waited_seconds = pass->now_seconds - request->job->eligible_seconds;
	const double left_seconds = job_deadline_seconds(request->job) - pass->now_seconds;
	const struct target target = target_choose(outlook, request, terms->usual_load,
	                                           waited_seconds / terms->horizon_seconds);
	const struct weighing weighing = {
		.terms = terms,
		.pass = pass,
		.request = request,
		.outlook = outlook,
		.claims = &outlook->rivalry->claims,
		.left = left,
		.target = target.prefix,
	};
	const double wanted_units = lesser(request->units, target.prefix->capacity_units);
	const uint32_t free_units = gather_offers(&weighing, scratch);
	const uint32_t room_units = lasting_units(&weighing, free_units);

	if (room_units >= wanted_units ||
	    (room_units == free_units && target.prefix->soonest_seconds >= left_seconds))
		return false;

	const size_t step = starting_step(&weighing, wanted_units);
	const double expected_seconds =
		step < terms->step_count ? forecast_step_seconds(step) : INFINITY;
	const double counted_seconds =
		lesser(expected_seconds, EXPECTED_FRACTION * terms->horizon_seconds);
	const double worth_seconds =
		saving_joules(&weighing, scratch, room_units) / terms->price_watts;

	if (!(worth_seconds > greater(counted_seconds, waited_seconds)))
		return false;
	*wait = (struct wait){
		.prefix_count = target_class_count(&weighing),
		.has_room = free_units == request->units,
		.expected_seconds = expected_seconds,
		.longest_seconds =
			lesser(worth_seconds, target.widens_at * terms->horizon_seconds) -
			waited_seconds,
	};
	if (step < terms->step_count && step <= forecast_step_of(left_seconds) &&
	    weighing.claims->job_count < MOST_CLAIMS)
		claim(&weighing, step, wanted_units);
	return true;
}
