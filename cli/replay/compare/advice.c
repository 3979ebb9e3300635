/* advice.c - the alternatives that are tried, and the choice among them */

#include "cli/replay/compare/advice.h"

#include <stdlib.h>

#include "cli/output/message.h"
#include "cli/replay/compare/switch_off.h"
#include "cli/replay/simulation/efficiency.h"

static const double SUSPEND_SECONDS = 600, DAY_SECONDS = 24 * 3600;

/* Each step switches off this much more of the nodes. */
static const double SWITCH_OFF_FRACTION = 0.125;

/* What a change must save over a simpler alternative to be worth making. */
static const double LEAST_GAIN = 0.0025;

/* A patience that is worked out from others is to use this much of the added wait. */
static const double REFINED_WAIT_FRACTION = 0.9;

struct planner {
	struct advice *advice;
	const struct experiment *experiment;
	struct run_list *runs;
};

/* Today's settings come first. */
static void add(const struct planner *planner, const struct run_settings *settings)
{
	struct advice *advice = planner->advice;
	const struct run *run = run_list_add(planner->runs, settings);
	const double today_seconds =
		(advice->count ? advice_today(advice) : run)->settings.suspend_after_seconds;

	for (size_t i = 0; i < advice->count; i++) {
		if (advice->alternatives[i].run == run)
			return;
	}
	advice->alternatives[advice->count++] = (struct alternative){
		.run = run,
		.sets_weights = settings->scheduler == SCHEDULER_WEIGHTS,
		.sets_suspend_time = !isnan(settings->suspend_after_seconds) &&
		                     settings->suspend_after_seconds != today_seconds,
		.uses_plugin = settings->scheduler == SCHEDULER_ENERGY,
		.switched_off_count =
			settings->switched_off ? nodeset_count(settings->switched_off) : 0,
	};
}

static void add_switching_off(const struct planner *planner, struct run_settings settings)
{
	for (size_t step = 0; step < ADVICE_SWITCH_OFF_STEPS; step++) {
		settings.switched_off = planner->advice->switched_off[step];
		if (settings.switched_off)
			add(planner, &settings);
	}
}

static void add_without_plugin(const struct planner *planner, struct run_settings settings)
{
	add(planner, &settings);
	if (!efficiency_is_followed(planner->experiment, settings.suspend_after_seconds))
		settings.scheduler = SCHEDULER_WEIGHTS;
	add(planner, &settings);
	add_switching_off(planner, settings);
}

static void add_plugin(const struct planner *planner, struct run_settings settings,
                       double max_delay_seconds, double patience_factor)
{
	settings.policy.max_delay_seconds = max_delay_seconds;
	settings.policy.patience *= patience_factor;
	add(planner, &settings);
}

static void add_with_plugin(const struct planner *planner, struct run_settings settings)
{
	const enum objective objective = planner->advice->terms.objective;
	const double own_seconds = settings.policy.max_delay_seconds;

	settings.scheduler = SCHEDULER_ENERGY;
	settings.policy.objective = OBJECTIVE_ENERGY;
	add_plugin(planner, settings, 0, 1);
	add_plugin(planner, settings, own_seconds, 1);
	if (electricity_series(planner->experiment->electricity, objective))
		settings.policy.objective = objective;
	add_plugin(planner, settings, own_seconds, 1);
	add_plugin(planner, settings, DAY_SECONDS, 0.25);
	add_plugin(planner, settings, DAY_SECONDS, 1);
	add_plugin(planner, settings, DAY_SECONDS, 4);
	add_switching_off(planner, settings);
}

static void choose_nodes_to_switch_off(struct advice *advice, const struct experiment *experiment)
{
	const double node_count = (double)experiment->hardware->cluster.node_count;
	size_t spare_count, taken_count = 0;
	uint32_t *spare = switch_off_order(
		experiment, (size_t)(ADVICE_SWITCH_OFF_STEPS * SWITCH_OFF_FRACTION * node_count),
		&spare_count);

	for (size_t step = 0; step < ADVICE_SWITCH_OFF_STEPS; step++) {
		const size_t count = (spare_count * (step + 1) + ADVICE_SWITCH_OFF_STEPS / 2) /
		                     ADVICE_SWITCH_OFF_STEPS;

		if (count == taken_count)
			continue;
		advice->switched_off[step] = must(nodeset_create((size_t)node_count));
		for (taken_count = 0; taken_count < count; taken_count++)
			nodeset_add(advice->switched_off[step], spare[taken_count]);
	}
	free(spare);
}

void advice_plan(struct advice *advice, const struct advice_terms *terms,
                 const struct experiment *experiment, const struct run_settings *today,
                 struct run_list *runs)
{
	const struct planner planner = { advice, experiment, runs };
	const bool sleeps_soon =
		isnan(today->suspend_after_seconds)
			? experiment->hardware->suspend_after_seconds <= SUSPEND_SECONDS
			: today->suspend_after_seconds <= SUSPEND_SECONDS;
	struct run_settings sleeping = *today;

	advice->terms = *terms;
	choose_nodes_to_switch_off(advice, experiment);
	if (!sleeps_soon)
		sleeping.suspend_after_seconds = SUSPEND_SECONDS;

	add_without_plugin(&planner, *today);
	add_without_plugin(&planner, sleeping);
	add_with_plugin(&planner, *today);
	add_with_plugin(&planner, sleeping);
}

double advice_hopeless_seconds(const struct advice *advice)
{
	return 1.5 * advice_today(advice)->waits.mean_seconds +
	       fmax(3 * 3600, 2 * advice->terms.max_added_wait_seconds);
}

double advice_saving(const struct advice *advice, const struct alternative *alternative)
{
	return run_saving(alternative->run, advice_today(advice), advice->terms.objective);
}

bool advice_allows(const struct advice *advice, const struct alternative *alternative)
{
	return !alternative->run->abandoned &&
	       run_added_wait_seconds(alternative->run, advice_today(advice)) <=
	               advice->terms.max_added_wait_seconds;
}

static double merit_of(const struct advice *advice, const struct alternative *alternative)
{
	const int change_count = alternative->sets_weights + alternative->sets_suspend_time +
	                         alternative->uses_plugin + (alternative->switched_off_count > 0);

	return advice_saving(advice, alternative) - LEAST_GAIN * change_count;
}

static const struct alternative *best_of(const struct advice *advice, bool uses_plugin)
{
	const struct alternative *best = uses_plugin ? NULL : &advice->alternatives[0];

	for (size_t i = 1; i < advice->count; i++) {
		const struct alternative *alternative = &advice->alternatives[i];

		if (alternative->uses_plugin == uses_plugin && advice_allows(advice, alternative) &&
		    (!best || merit_of(advice, alternative) > merit_of(advice, best)))
			best = alternative;
	}
	return best;
}

/* Whether a run is as `best`, but on all nodes, with a day's delay and any patience. */
static bool differs_in_patience(const struct run *run, const struct run *best)
{
	struct run_settings settings = best->settings;

	settings.switched_off = NULL;
	settings.policy.max_delay_seconds = DAY_SECONDS;
	settings.policy.patience = run->settings.policy.patience;
	return run_settings_equal(&run->settings, &settings);
}

static double to_two_figures(double number)
{
	const double scale = pow(10, 1 - floor(log10(number)));

	return floor(number * scale) / scale;
}

void advice_refine(struct advice *advice, struct run_list *runs)
{
	const struct alternative *best = best_of(advice, true);
	const struct run *today = advice_today(advice), *over = NULL;
	double low_patience = 0, low_seconds = 0;

	for (size_t i = 0; best && i < advice->count && !over; i++) {
		const struct run *run = advice->alternatives[i].run;

		if (run->abandoned || !differs_in_patience(run, best->run))
			continue;
		if (!advice_allows(advice, &advice->alternatives[i])) {
			over = run;
		} else if (run->settings.policy.patience > low_patience) {
			low_patience = run->settings.policy.patience;
			low_seconds = run_added_wait_seconds(run, today);
		}
	}

	const double spare_seconds =
		REFINED_WAIT_FRACTION * advice->terms.max_added_wait_seconds - low_seconds;

	if (!over || spare_seconds <= 0)
		return;

	struct run_settings settings = over->settings;
	const double part = spare_seconds / (run_added_wait_seconds(over, today) - low_seconds);
	const double high_patience = settings.policy.patience;

	settings.policy.patience = to_two_figures(
		low_patience > 0 ? low_patience * pow(high_patience / low_patience, part)
				 : high_patience * part);
	add(&(struct planner){ .advice = advice, .runs = runs }, &settings);
}

void advice_choose(struct advice *advice)
{
	const struct alternative *without = advice->best_without_plugin = best_of(advice, false);
	const struct alternative *with = advice->best_with_plugin = best_of(advice, true);

	advice->plugin_gain =
		with ? run_saving(with->run, without->run, advice->terms.objective) : 0;
	advice->recommended = advice->plugin_gain >= ADVICE_LEAST_PLUGIN_GAIN ? with : without;
}

void advice_try_day_before(struct advice *advice, struct run_list *runs)
{
	struct run_settings settings = advice->recommended->run->settings;

	if (!advice->recommended->uses_plugin || settings.policy.objective == OBJECTIVE_ENERGY)
		return;
	settings.forecasts_by_day_before = true;
	settings.hopeless_wait_seconds = 0;
	advice->day_before = run_list_add(runs, &settings);
}

void advice_release(struct advice *advice)
{
	for (size_t step = 0; step < ADVICE_SWITCH_OFF_STEPS; step++)
		nodeset_destroy(advice->switched_off[step]);
}
