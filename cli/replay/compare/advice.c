/* advice.c - the alternatives that are tried, and the choice among them */

#include "cli/replay/compare/advice.h"

#include <stdlib.h>

#include "cli/output/message.h"
#include "cli/replay/compare/switch_off.h"

static const double SUSPEND_SECONDS = 600, DAY_SECONDS = 24 * 3600;

/* Each step switches off this much more of the nodes. */
static const double SWITCH_OFF_FRACTION = 0.125;

/* What a change must save over a simpler alternative to be worth making. */
static const double LEAST_GAIN = 0.0025;

struct planner {
	struct advice *advice;
	const struct experiment *experiment;
	const struct run_settings *today;
	struct run_list *runs;
};

static void add(const struct planner *planner, const struct run_settings *settings)
{
	struct advice *advice = planner->advice;
	const struct run *run = run_list_add(planner->runs, settings);
	const double today_seconds = planner->today->suspend_after_seconds;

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
	const struct planner planner = { advice, experiment, today, runs };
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

static int change_count(const struct alternative *alternative)
{
	return alternative->sets_weights + alternative->sets_suspend_time +
	       alternative->uses_plugin + (alternative->switched_off_count > 0);
}

static const struct alternative *best_of(const struct advice *advice, bool uses_plugin)
{
	const struct alternative *best = NULL;
	double best_merit = -INFINITY;

	for (size_t i = 0; i < advice->count; i++) {
		const struct alternative *alternative = &advice->alternatives[i];

		if (alternative->uses_plugin != uses_plugin || !advice_allows(advice, alternative))
			continue;

		const double merit =
			advice_saving(advice, alternative) - LEAST_GAIN * change_count(alternative);

		if (merit > best_merit) {
			best = alternative;
			best_merit = merit;
		}
	}
	return best;
}

void advice_choose(struct advice *advice)
{
	const struct alternative *without = advice->best_without_plugin = best_of(advice, false);
	const struct alternative *with = advice->best_with_plugin = best_of(advice, true);

	advice->plugin_gain =
		with ? run_saving(with->run, without->run, advice->terms.objective) : 0;
	advice->recommended = advice->plugin_gain >= ADVICE_LEAST_PLUGIN_GAIN ? with : without;
}

void advice_release(struct advice *advice)
{
	for (size_t step = 0; step < ADVICE_SWITCH_OFF_STEPS; step++)
		nodeset_destroy(advice->switched_off[step]);
}
