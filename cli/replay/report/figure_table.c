/* figure_table.c - which columns each table has */

#include "cli/replay/report/figure_table.h"

#include <stdint.h>

#include "cli/output/message.h"
#include "cli/replay/report/conclusions.h"
#include "core/array.h"

/* The first row gives the table its columns. */
static void add_cell(struct figure_table *table, const char *title, const char *text)
{
	if (table->cell_count == table->column_count &&
	    (!table->column_count || title != table->titles[0]))
		table->titles[table->column_count++] = title;
	if (!GROW(table->cells, table->cell_capacity, table->cell_count))
		out_of_memory();
	table->cells[table->cell_count++] = text_printf("%s", text);
}

static void add_number(struct figure_table *table, const char *title, double number, int decimals,
                       const char *unit)
{
	char *text = text_printf("%.*f%s", decimals, number, unit);

	add_cell(table, title, text);
	free(text);
}

static void add_run(struct figure_table *table, const struct comparison *comparison,
                    const struct run *run)
{
	const struct run *weights = comparison->policies[SCHEDULER_WEIGHTS];
	const struct run *site = comparison->policies[SCHEDULER_SITE];

	add_cell(table, "modelled kWh", amount_figure(run->energy_joules / JOULES_PER_KWH).text);
	add_cell(table, "vs weights",
	         change_figure(run_saving(run, weights, OBJECTIVE_ENERGY)).text);
	if (site)
		add_cell(table, "vs site",
		         change_figure(run_saving(run, site, OBJECTIVE_ENERGY)).text);
	add_cell(table, "mean wait", span_figure(run->waits.mean_seconds).text);
	add_cell(table, "95% wait", span_figure(run->waits.p95_seconds).text);
	add_cell(table, "longest", span_figure(run->waits.max_seconds).text);
	add_number(table, "slowdown", run->waits.mean_bounded_slowdown, 1, "");
	add_number(table, "held", 100 * run->waits.held_fraction, 1, "%");
	if (!isnan(run->cost))
		add_cell(table, "cost", amount_figure(run->cost).text);
	if (!isnan(run->co2_kg))
		add_cell(table, "kg CO2", amount_figure(run->co2_kg).text);
	if (comparison->question.shows_cpu_time)
		add_number(table, "replay CPU", run->cpu_seconds, 2, " s");
}

struct figure_table figure_table_of_policies(const struct comparison *comparison)
{
	struct figure_table table = { .marked_row = SIZE_MAX };

	for (enum scheduler scheduler = 0; scheduler < comparison->policy_count; scheduler++) {
		add_cell(&table, "policy", scheduler_name(scheduler));
		add_run(&table, comparison, comparison->policies[scheduler]);
	}
	return table;
}

struct figure_table figure_table_of_sweep(const struct comparison *comparison)
{
	struct figure_table table = { .marked_row = SIZE_MAX };

	for (size_t i = 0; i < comparison->sweep_count; i++) {
		const struct run *run = comparison->sweep[i];

		add_cell(&table, "max_delay",
		         span_figure(run->settings.policy.max_delay_seconds).text);
		add_run(&table, comparison, run);
	}
	return table;
}

static void add_alternative(struct figure_table *table, const struct advice *advice, size_t index)
{
	const struct run *run = advice->alternatives[index].run, *today = advice_today(advice);
	char *name = alternative_name(&advice->alternatives[index]);
	char *numbered = text_printf("%2zu %s", index, name);

	add_cell(table, "alternative", numbered);
	for (enum objective objective = OBJECTIVE_ENERGY; objective <= OBJECTIVE_CO2; objective++) {
		if (!isnan(run_total(today, objective)))
			add_cell(table, objective_noun(objective),
			         run->abandoned
			                 ? ""
			                 : change_figure(run_saving(run, today, objective)).text);
	}
	add_cell(table, "mean wait",
	         run->abandoned ? "far longer"
	                        : added_wait_figure(run_added_wait_seconds(run, today)).text);
	free(numbered);
	free(name);
}

struct figure_table figure_table_of_advice(const struct comparison *comparison)
{
	const struct advice *advice = &comparison->advice;
	struct figure_table table = {
		.marked_row = (size_t)(advice->recommended - advice->alternatives),
	};

	for (size_t i = 0; i < advice->count; i++)
		add_alternative(&table, advice, i);
	return table;
}

void figure_table_release(struct figure_table *table)
{
	for (size_t i = 0; i < table->cell_count; i++)
		free(table->cells[i]);
	free(table->cells);
}
