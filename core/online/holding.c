/* holding.c - whether a wait pays */

#include "core/online/holding.h"

#include "core/online/grow.h"
#include "core/online/tariff.h"

#include <math.h>

/* One call's work. */
struct round {
	struct holding *holding;
	struct pass *pass;
	struct forecast forecast;
	double price_watts; /* the joules that a second of waiting must save */
	double next_call_seconds;
};

static void release_fences(struct holding *holding)
{
	for (size_t i = 0; i < holding->fence_count; i++)
		nodeset_destroy(holding->fences[i]);
	free(holding->fences);
	holding->fences = NULL;
	holding->fence_count = 0;
}

void holding_release(struct holding *holding)
{
	release_fences(holding);
	free(holding->now);
	free(holding->later);
}

static double price_watts(const struct occupancy *occupancy, const struct policy *policy)
{
	double watts = 0;

	for (size_t i = 0; i < occupancy->cluster.class_count; i++)
		watts += class_extra_watts(&occupancy->cluster.classes[i]) *
		         (double)occupancy->classes[i].usable_count;
	return watts / (double)occupancy->usable_count * 0.5 * 14400 /
	       fmin(fmax(policy->max_delay_seconds, 14400), 86400);
}

/* Sums the surveyed offers by class, cheapest class first. */
static void rank_classes(struct round *round, const struct request *request)
{
	const struct pass *pass = round->pass;
	const struct occupancy *occupancy = pass->occupancy;
	struct offer *now = round->holding->now;

	for (uint32_t i = 0; i < occupancy->cluster.class_count; i++)
		now[i] = (struct offer){
			.class_index = i,
			.tier = occupancy->classes[i].sleeper_count ? TIER_AWAKE_EMPTY
			                                            : TIER_ON_EMPTY,
		};
	for (size_t i = 0; i < pass->offer_count; i++)
		now[pass->offers[i].class_index].units += pass->offers[i].units;
	tariff_rank(occupancy, request, now, occupancy->cluster.class_count);
}

static struct quote quote_later(struct round *round, const struct request *request,
                                const double *freed_units, size_t step)
{
	const struct occupancy *occupancy = round->pass->occupancy;
	const size_t class_count = occupancy->cluster.class_count;
	struct offer *later = round->holding->later;

	for (size_t i = 0; i < class_count; i++) {
		later[i] = round->holding->now[i];

		const size_t cell = step * class_count + later[i].class_index;
		const uint32_t unit_cpus = demand_unit_cpus(
			&request->kind->demand, &occupancy->cluster.classes[later[i].class_index]);
		const double gain =
			freed_units[cell] - round->forecast.claimed_cpus[cell] / unit_cpus;

		if (gain > 0)
			later[i].units += gain < request->units ? (uint32_t)gain : request->units;
	}
	return tariff_quote(occupancy, request, later, class_count);
}

/* Takes what a held job counts on out of the forecast. Returns the class it wants most. */
static uint32_t claim(struct round *round, const struct request *request, struct quote quote,
                      size_t first_step)
{
	const struct cluster *cluster = &round->pass->occupancy->cluster;
	const size_t end_step = forecast_step_of(forecast_step_seconds(first_step) +
	                                         request->job->work_seconds / quote.speed);
	uint32_t wanted = request->units, most_units = 0, favourite = 0;

	for (size_t i = 0; wanted && i < cluster->class_count; i++) {
		const struct offer *later = &round->holding->later[i];
		const struct node_class *class = &cluster->classes[later->class_index];
		const uint32_t units = later->units < wanted ? later->units : wanted;
		const uint32_t free_units = round->holding->now[i].units;

		if (class->speed < quote.speed)
			continue;
		wanted -= units;
		if (units <= free_units)
			continue;
		if (units - free_units > most_units) {
			most_units = units - free_units;
			favourite = later->class_index;
		}
		for (size_t step = first_step; step < end_step; step++)
			round->forecast
				.claimed_cpus[step * cluster->class_count + later->class_index] +=
				(double)(units - free_units) *
				demand_unit_cpus(&request->kind->demand, class);
	}
	return favourite;
}

static const struct nodeset *fence_of(struct round *round, uint32_t class_index)
{
	const struct occupancy *occupancy = round->pass->occupancy;
	struct holding *holding = round->holding;

	if (!holding->fences) {
		holding->fences = calloc(occupancy->cluster.class_count, sizeof(struct nodeset *));
		if (!holding->fences)
			goto no_memory;
		holding->fence_count = occupancy->cluster.class_count;
	}
	if (!holding->fences[class_index])
		holding->fences[class_index] =
			nodeset_copy(occupancy->classes[class_index].members);
	if (holding->fences[class_index])
		return holding->fences[class_index];
no_memory:
	round->pass->out_of_memory = true;
	return NULL;
}

static bool hold_if_it_pays(struct round *round, const struct request *request,
                            double deadline_seconds)
{
	struct pass *pass = round->pass;
	const size_t class_count = pass->occupancy->cluster.class_count;
	const struct offer *now = round->holding->now;

	rank_classes(round, request);

	const double least_joules = now[0].rank * request->units;
	double best_joules = tariff_quote(pass->occupancy, request, now, class_count).joules;

	if (best_joules <= least_joules + round->price_watts)
		return false;

	const double *freed_units = forecast_freed_units(&round->forecast, pass, request->kind);
	size_t best_step = FORECAST_STEPS;

	for (size_t step = 0; freed_units && step < FORECAST_STEPS; step++) {
		const double wait_seconds = forecast_step_seconds(step);
		const double wait_joules = wait_seconds * round->price_watts;

		if (pass->now_seconds + wait_seconds > deadline_seconds ||
		    least_joules + wait_joules >= best_joules)
			break;

		const double joules =
			quote_later(round, request, freed_units, step).joules + wait_joules;

		if (joules < best_joules) {
			best_joules = joules;
			best_step = step;
		}
	}
	if (best_step == FORECAST_STEPS)
		return false;

	const struct quote quote = quote_later(round, request, freed_units, best_step);

	*request->verdict = (struct verdict){
		.kind = VERDICT_HOLD,
		.fence = fence_of(round, claim(round, request, quote, best_step)),
		.start_seconds = pass->now_seconds + forecast_step_seconds(best_step),
	};
	round->next_call_seconds = fmin(round->next_call_seconds, request->verdict->start_seconds);
	return true;
}

double holding_decide(struct holding *holding, struct pass *pass, struct roster *roster,
                      const struct policy *policy)
{
	const size_t class_count = pass->occupancy->cluster.class_count;
	const bool uniform = ledger_is_uniform(pass->occupancy);
	struct round round = {
		holding, pass, { 0 }, price_watts(pass->occupancy, policy), INFINITY
	};
	struct request request;

	release_fences(holding);
	if (!GROW(holding->now, holding->now_capacity, class_count) ||
	    !GROW(holding->later, holding->later_capacity, class_count))
		pass->out_of_memory = true;
	for (size_t i = 0; i < pass->job_count; i++) {
		if (roster->records[i].collecting || !pass_request(pass, i, &request))
			continue;

		const double deadline_seconds = job_deadline_seconds(request.job, policy);
		const bool overdue = pass->now_seconds >= deadline_seconds;

		if (pass_survey(pass, &request) &&
		    ((!uniform && !overdue &&
		      hold_if_it_pays(&round, &request, deadline_seconds)) ||
		     tariff_start_cheapest(pass, &request)))
			continue;
		pass_reserve(pass, &request, overdue && !uniform);
	}
	forecast_release(&round.forecast);
	return round.next_call_seconds;
}
