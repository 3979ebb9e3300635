/* conclusions.c - a saving is always given with its baseline and its wait */

#include "cli/replay/report/conclusions.h"

#include <stdlib.h>

#include "cli/output/message.h"
#include "conf/objective.h"

const char *objective_noun(enum objective objective)
{
	return objective == OBJECTIVE_CO2 ? "CO2" : objective_name(objective);
}

struct figure added_wait_figure(double seconds)
{
	struct figure figure;

	snprintf(figure.text, sizeof(figure.text), "%c%.40s", seconds <= -0.5 ? '-' : '+',
	         span_figure(fabs(seconds)).text);
	return figure;
}

struct figure change_figure(double saving)
{
	struct figure figure;

	snprintf(figure.text, sizeof(figure.text), "%+.1f%%", 0 - round(1000 * saving) / 10);
	return figure;
}

/* Such as "emits 8.2% less (modelled), and the mean wait is 5 min longer." */
static void append_outcome(char **text, const struct run *run, const struct run *baseline,
                           enum objective objective)
{
	static const char *const verbs[] = {
		[OBJECTIVE_ENERGY] = "uses", [OBJECTIVE_COST] = "costs", [OBJECTIVE_CO2] = "emits"
	};
	const double saving = run_saving(run, baseline, objective);
	const double added_seconds = run_added_wait_seconds(run, baseline);

	text_append(text, "%s %.1f%% %s (modelled), and the mean wait is %s %s.\n",
	            verbs[objective], 100 * fabs(saving), saving < 0 ? "more" : "less",
	            span_figure(fabs(added_seconds)).text,
	            added_seconds < 0 ? "shorter" : "longer");
}

static void append_timing(char **text, const struct comparison *comparison)
{
	const enum objective objective = comparison->question.policy.objective;
	const struct run *weights = comparison->policies[SCHEDULER_WEIGHTS];

	text_append(text, "With a perfect forecast of %d hours, against weights it ",
	            SERIES_AHEAD_HOURS);
	append_outcome(text, comparison->policies[SCHEDULER_ENERGY], weights, objective);
	text_append(text, "With the day before as its forecast, it ");
	append_outcome(text, comparison->day_before, weights, objective);
}

static void append_holds(char **text, const struct run *energy)
{
	if (energy->waits.held_count)
		text_append(text, "It holds %.1f%% of the jobs, the longest for %s.\n",
		            100 * energy->waits.held_fraction,
		            span_figure(energy->waits.longest_hold_seconds).text);
	else
		text_append(text, "It holds no job.\n");
}

static void append_real_wait(char **text, const struct comparison *comparison)
{
	const double real_seconds = comparison->experiment.history->real_mean_wait_seconds;
	const struct run *today = comparison_today(comparison);

	if (!isnan(real_seconds))
		text_append(text, "The log's real mean wait is %s; replayed under %s it is %s.\n",
		            span_figure(real_seconds).text,
		            scheduler_name(today->settings.scheduler),
		            span_figure(today->waits.mean_seconds).text);
}

static void append_lull(char **text, const struct history *history)
{
	if (history->lull_fraction > 0)
		text_append(text,
		            "Next to nothing runs for %.0f%% of the horizon, which distorts any "
		            "saving; cut it with --from or --to.\n",
		            100 * history->lull_fraction);
}

char *conclusions_of_policies(const struct comparison *comparison)
{
	const struct run *energy = comparison->policies[SCHEDULER_ENERGY];
	const struct run *site = comparison->policies[SCHEDULER_SITE];
	char *text = text_printf("Against weights, energy ");

	append_outcome(&text, energy, comparison->policies[SCHEDULER_WEIGHTS], OBJECTIVE_ENERGY);
	if (site) {
		text_append(&text, "Against site, energy ");
		append_outcome(&text, energy, site, OBJECTIVE_ENERGY);
	}
	if (comparison->day_before)
		append_timing(&text, comparison);
	append_holds(&text, energy);
	append_real_wait(&text, comparison);
	append_lull(&text, comparison->experiment.history);
	return text;
}

char *alternative_name(const struct alternative *alternative)
{
	const struct policy *policy = &alternative->run->settings.policy;
	char *text = text_printf("%s", alternative->sets_weights ? "Weights" : "");

	if (alternative->uses_plugin) {
		text_append(&text, "plugin (");
		if (policy->objective != OBJECTIVE_ENERGY)
			text_append(&text, "%s, ", objective_name(policy->objective));
		text_append(&text, "max_delay %s", span_figure(policy->max_delay_seconds).text);
		if (policy->patience != 1 && policy->max_delay_seconds > 0)
			text_append(&text, ", patience %g", policy->patience);
		text_append(&text, ")");
	}
	if (alternative->sets_suspend_time)
		text_append(&text, "%spower saving", *text ? " + " : "");
	if (alternative->switched_off_count)
		text_append(&text, "%s%s off", *text ? " + " : "",
		            count_figure(alternative->switched_off_count, "node").text);
	if (!*text)
		text_append(&text, "change nothing");
	return text;
}

static void append_plugin_gain(char **text, const struct advice *advice)
{
	if (!advice->best_with_plugin) {
		text_append(text, "No setting of the plugin stays within that wait.\n");
	} else if (!advice->recommended->uses_plugin) {
		text_append(text, "The plugin is not worth installing here: it saves under 1%% "
		                  "over the best without it.\n");
	} else {
		char *rival = alternative_name(advice->best_without_plugin);

		text_append(text, "Against the best without the plugin (%s), it ", rival);
		append_outcome(text, advice->recommended->run, advice->best_without_plugin->run,
		               advice->terms.objective);
		free(rival);
	}
}

static bool sleep_is_free(const struct hardware *hardware)
{
	for (size_t node = 0; node < hardware->cluster.node_count; node++) {
		const struct node_class *class = cluster_class_of(&hardware->cluster, node);

		if (class->sleep_watts == 0 || class->wake_seconds == 0)
			return true;
	}
	return false;
}

char *conclusions_of_advice(const struct comparison *comparison)
{
	const struct advice *advice = &comparison->advice;
	const struct alternative *best = advice->recommended;
	const struct run *today = advice_today(advice);
	char *name = alternative_name(best);
	char *text = text_printf("Best within %s of added mean wait: %s.\n",
	                         span_figure(advice->terms.max_added_wait_seconds).text, name);

	if (best->run != today) {
		text_append(&text, "Against %s, that ",
		            comparison->experiment.hardware->site ? "the site as it is"
		                                                  : "Slurm as installed");
		append_outcome(&text, best->run, today, advice->terms.objective);
	}
	if (advice->day_before) {
		text_append(&text,
		            "That is with a perfect forecast of %d hours; with the day before as "
		            "its forecast, it ",
		            SERIES_AHEAD_HOURS);
		append_outcome(&text, advice->day_before, today, advice->terms.objective);
	}
	append_plugin_gain(&text, advice);
	if (best->sets_suspend_time && sleep_is_free(comparison->experiment.hardware))
		text_append(&text,
		            "Power saving is flattered where energy.conf leaves sleep_watts or "
		            "wake_seconds at 0.\n");
	append_lull(&text, comparison->experiment.history);
	free(name);
	return text;
}
