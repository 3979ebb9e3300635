/* report_text.c - a comparison as tables */

#include "cli/replay/report/report.h"

#include <math.h>
#include <stdlib.h>

#include "cli/output/table.h"

static void print_experiment(const struct comparison *comparison)
{
	const struct experiment *experiment = &comparison->experiment;
	char *skipped = trace_skipped_text(experiment->trace);

	printf("%s on %s over %s; max_delay %s",
	       count_figure(experiment->trace->job_count, "job").text,
	       count_figure(experiment->cluster->node_count, "node").text,
	       span_figure(comparison->horizon_seconds).text,
	       span_figure(comparison->results[SCHEDULER_ENERGY].max_delay_seconds).text);
	if (isfinite(experiment->suspend_after_seconds))
		printf("; idle nodes sleep after %s",
		       span_figure(experiment->suspend_after_seconds).text);
	printf(*skipped ? "\nRows skipped (%s)\n" : "%s\n", skipped);
	free(skipped);
}

/* Each result is named by its scheduler, or in a sweep by its max_delay. */
static void print_results(const struct comparison *comparison, bool sweep)
{
	const bool priced = !isnan(comparison->price_per_kwh);
	const bool carbon = !isnan(comparison->co2_grams_per_kwh);
	const struct result *results = sweep ? comparison->sweep : comparison->results;
	struct column columns[11] = {
		{ sweep ? "max_delay" : "policy", ALIGN_LEFT },
		{ "modelled kWh", ALIGN_RIGHT },
		{ "vs weights", ALIGN_RIGHT },
		{ "mean wait", ALIGN_RIGHT },
		{ "95% wait", ALIGN_RIGHT },
		{ "longest", ALIGN_RIGHT },
		{ "slowdown", ALIGN_RIGHT },
	};
	size_t column_count = 7;

	if (priced)
		columns[column_count++] = (struct column){ "cost", ALIGN_RIGHT };
	if (carbon)
		columns[column_count++] = (struct column){ "kg CO2", ALIGN_RIGHT };
	if (comparison->shows_cpu_time)
		columns[column_count] = (struct column){ "replay CPU", ALIGN_RIGHT };

	struct table *table = table_create(columns);

	for (size_t i = 0; i < (sweep ? comparison->sweep_count : SCHEDULER_COUNT); i++) {
		const struct result *result = &results[i];
		const double joules = result->energy_joules;

		table_add(table, "%s",
		          sweep ? span_figure(result->max_delay_seconds).text
		                : scheduler_name((enum scheduler)i));
		table_add(table, "%s", amount_figure(joules / JOULES_PER_KWH).text);
		table_add(table, "%+.1f%%", 0 - 100 * comparison_saving(comparison, result));
		table_add(table, "%s", span_figure(result->waits.mean_seconds).text);
		table_add(table, "%s", span_figure(result->waits.p95_seconds).text);
		table_add(table, "%s", span_figure(result->waits.max_seconds).text);
		table_add(table, "%.1f", result->waits.mean_bounded_slowdown);
		if (priced)
			table_add(table, "%s",
			          amount_figure(comparison_cost(comparison, joules)).text);
		if (carbon)
			table_add(table, "%s",
			          amount_figure(comparison_co2_kg(comparison, joules)).text);
		if (comparison->shows_cpu_time)
			table_add(table, "%.2f s", result->cpu_seconds);
	}
	putchar('\n');
	table_finish(table);
}

static void print_classes(const struct comparison *comparison)
{
	static const struct column columns[] = {
		{ "CPUs busy", ALIGN_LEFT }, { "stock", ALIGN_RIGHT }, { "weights", ALIGN_RIGHT },
		{ "energy", ALIGN_RIGHT },   { NULL, ALIGN_LEFT },
	};
	struct table *table = table_create(columns);

	for (size_t i = 0; i < comparison->experiment.cluster->class_count; i++) {
		if (!comparison->results->uses[i].node_count)
			continue;
		table_add(table, "%s", comparison->conf->class_names[i]);
		for (size_t scheduler = 0; scheduler < SCHEDULER_COUNT; scheduler++)
			table_add(table, "%.1f%%",
			          100 * comparison_busy(comparison, &comparison->results[scheduler],
			                                i));
	}
	putchar('\n');
	table_finish(table);
}

static void print_conclusion(const struct comparison *comparison)
{
	const struct result *energy = &comparison->results[SCHEDULER_ENERGY];
	const double saving = comparison_saving(comparison, energy);
	const double added_seconds = energy->waits.mean_seconds -
	                             comparison->results[SCHEDULER_WEIGHTS].waits.mean_seconds;

	printf("\nAgainst weights, energy uses %.1f%% %s (modelled), and the mean wait is %s %s.\n",
	       100 * fabs(saving), saving < 0 ? "more" : "less",
	       span_figure(fabs(added_seconds)).text, added_seconds < 0 ? "shorter" : "longer");
}

void report_text(const struct comparison *comparison)
{
	print_experiment(comparison);
	print_results(comparison, false);
	print_classes(comparison);
	if (comparison->sweep_count)
		print_results(comparison, true);
	print_conclusion(comparison);
}
