/* report_html.c - a comparison as a page to hand to a manager */

#include "cli/replay/report/report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/output/html.h"
#include "cli/output/message.h"
#include "cli/replay/report/chart.h"

static const char style[] =
	"body{font:16px/1.5 system-ui,sans-serif;color:#1c2430;background:#fff;max-width:46rem;"
	"margin:2rem auto;padding:0 1rem;overflow-wrap:anywhere}\n"
	"h1{font-size:1.7rem;line-height:1.25;margin-bottom:.3rem}\n"
	"h2{font-size:1.15rem;margin:2.2rem 0 .3rem;break-after:avoid}\n"
	"p{margin:.3rem 0 .8rem}.faint{color:#566070;fill:#566070}\n"
	".cards{display:flex;flex-wrap:wrap;gap:.75rem;margin:1.2rem 0}\n"
	".cards div{flex:1 1 7rem;padding:.7rem 1rem;background:#eef5f1;border-radius:6px}\n"
	".cards b{display:block;font-size:1.45rem}\n"
	"svg{width:100%;font-size:14px;fill:#1c2430;break-inside:avoid}\n"
	".end{text-anchor:end}.middle{text-anchor:middle}.heading{font-weight:600}\n"
	".stock{fill:#b9c0ca}.weights{fill:#5b7ba6}.energy{fill:#16855a}\n"
	".grid{stroke:#dde1e7}.line{fill:none;stroke:#16855a;stroke-width:2}\n"
	".wide{overflow-x:auto}table{border-collapse:collapse;width:100%;font-size:.9rem;"
	"overflow-wrap:normal}\n"
	"th,td{text-align:right;padding:.3rem .5rem;border-bottom:1px solid #dde1e7}\n"
	"td,th:first-child{white-space:nowrap}th:first-child{text-align:left}\n";

static const char *const labels[SCHEDULER_COUNT] = {
	[SCHEDULER_STOCK] = "Slurm as installed",
	[SCHEDULER_WEIGHTS] = "Slurm with Weights",
	[SCHEDULER_ENERGY] = "Energy scheduler",
};

static struct bar bar_of(enum scheduler scheduler, const char *heading, double value,
                         struct figure figure)
{
	return (struct bar){ scheduler == SCHEDULER_STOCK ? heading : NULL, labels[scheduler],
		             scheduler_name(scheduler), value, figure };
}

static struct figure with_unit(struct figure amount, const char *unit)
{
	struct figure figure;

	snprintf(figure.text, sizeof(figure.text), "%.32s%s", amount.text, unit);
	return figure;
}

static void print_card(FILE *stream, struct figure figure, const char *caption)
{
	fprintf(stream, "<div><b>%s</b>%s</div>\n", figure.text, caption);
}

static void print_headline(const struct comparison *comparison, FILE *stream)
{
	const struct result *weights = &comparison->results[SCHEDULER_WEIGHTS];
	const struct result *energy = &comparison->results[SCHEDULER_ENERGY];
	const double joules = fabs(weights->energy_joules - energy->energy_joules);
	const double added_seconds = energy->waits.mean_seconds - weights->waits.mean_seconds;
	const bool saves = energy->energy_joules <= weights->energy_joules;
	const char *name = comparison->experiment.trace->name, *slash = strrchr(name, '/');

	fprintf(stream, "<h1>The energy scheduler would have used %.1f%% %s energy</h1>\n<p>",
	        100 * fabs(comparison_saving(comparison, energy)), saves ? "less" : "more");
	fprintf(stream,
	        "That is modelled, and against Slurm with node Weights in efficiency order, "
	        "the best that it does alone.</p>\n<p class=\"faint\">%s job%s of ",
	        amount_figure((double)comparison->experiment.trace->job_count).text,
	        comparison->experiment.trace->job_count == 1 ? "" : "s");
	html_print_text(stream, slash ? slash + 1 : name);
	fprintf(stream, ", replayed on %s over %s.</p>\n<div class=\"cards\">\n",
	        count_figure(comparison->experiment.cluster->node_count, "node").text,
	        span_figure(comparison->horizon_seconds).text);
	print_card(stream, with_unit(amount_figure(joules / JOULES_PER_KWH), " kWh"),
	           saves ? "saved" : "more");
	if (!isnan(comparison->price_per_kwh))
		print_card(stream, amount_figure(comparison_cost(comparison, joules)),
		           saves ? "off the power bill" : "on the power bill");
	if (!isnan(comparison->co2_grams_per_kwh))
		print_card(stream,
		           with_unit(amount_figure(comparison_co2_kg(comparison, joules)), " kg"),
		           saves ? "less CO<sub>2</sub>" : "more CO<sub>2</sub>");
	print_card(stream, span_figure(fabs(added_seconds)),
	           added_seconds < 0 ? "shorter mean wait" : "longer mean wait");
	fputs("</div>\n", stream);
}

static void print_energy(const struct comparison *comparison, FILE *stream)
{
	struct bar bars[SCHEDULER_COUNT];

	for (enum scheduler i = 0; i < SCHEDULER_COUNT; i++) {
		const double kwh = comparison->results[i].energy_joules / JOULES_PER_KWH;

		bars[i] = bar_of(i, NULL, kwh, with_unit(amount_figure(kwh), " kWh"));
	}
	fputs("<h2>Modelled energy</h2>\n"
	      "<p>The whole cluster, busy or idle, for the same jobs over the same time.</p>\n",
	      stream);
	chart_bars(stream, "Modelled energy", bars, SCHEDULER_COUNT, 0);
}

static void print_waits(const struct comparison *comparison, FILE *stream)
{
	struct bar bars[2 * SCHEDULER_COUNT];

	for (enum scheduler i = 0; i < SCHEDULER_COUNT; i++) {
		const struct waits *waits = &comparison->results[i].waits;

		bars[i] = bar_of(i, "Mean wait", waits->mean_seconds,
		                 span_figure(waits->mean_seconds));
		bars[SCHEDULER_COUNT + i] =
			bar_of(i, "95% of jobs start within", waits->p95_seconds,
		               span_figure(waits->p95_seconds));
	}
	fprintf(stream,
	        "<h2>Waiting</h2>\n<p>A job waits for better nodes only where that saves enough. "
	        "The most that it is held, max_delay, is %s.</p>\n",
	        span_figure(comparison->results[SCHEDULER_ENERGY].max_delay_seconds).text);
	chart_bars(stream, "Waiting", bars, sizeof(bars) / sizeof(*bars), 0);
}

static void print_classes(const struct comparison *comparison, FILE *stream)
{
	const struct cluster *cluster = comparison->experiment.cluster;

	fputs("<h2>Where the work ran</h2>\n<p>The share of the time for which each kind of node's "
	      "CPUs were busy.</p>\n",
	      stream);
	for (size_t i = 0; i < cluster->class_count; i++) {
		const struct node_class *class = &cluster->classes[i];
		struct bar bars[SCHEDULER_COUNT];

		if (!comparison->results->uses[i].node_count)
			continue;

		char *heading = text_printf("%s: %.3g W for a busy CPU, speed %g",
		                            excerpt_of(comparison->conf->class_names[i]).text,
		                            class->working_watts / class->cpus, class->speed);

		for (enum scheduler scheduler = 0; scheduler < SCHEDULER_COUNT; scheduler++) {
			const double busy =
				comparison_busy(comparison, &comparison->results[scheduler], i);

			bars[scheduler] =
				bar_of(scheduler, heading, busy,
			               with_unit(amount_figure(round(1000 * busy) / 10), "%"));
		}
		chart_bars(stream, heading, bars, SCHEDULER_COUNT, 1);
		free(heading);
	}
}

static void print_sweep(const struct comparison *comparison, FILE *stream)
{
	const double baseline_seconds = comparison->results[SCHEDULER_WEIGHTS].waits.mean_seconds;
	struct point points[SWEEP_COUNT];

	for (size_t i = 0; i < comparison->sweep_count; i++) {
		const struct result *result = &comparison->sweep[i];

		points[i] = (struct point){ (result->waits.mean_seconds - baseline_seconds) / 60,
			                    100 * comparison_saving(comparison, result),
			                    span_figure(result->max_delay_seconds) };
	}
	fputs("<h2>What waiting buys</h2>\n"
	      "<p>Each point is one setting of max_delay, against Slurm with Weights.</p>\n",
	      stream);
	chart_line(stream, "Added mean wait, minutes", "Modelled energy saved, %", points,
	           comparison->sweep_count);
}

static void print_row(const struct comparison *comparison, FILE *stream, const char *label,
                      const struct result *result)
{
	fprintf(stream,
	        "<tr><th>%s</th><td>%s</td><td>%+.1f%%</td><td>%s</td><td>%s</td><td>%s</td>"
	        "<td>%.1f</td></tr>\n",
	        label, amount_figure(result->energy_joules / JOULES_PER_KWH).text,
	        0 - 100 * comparison_saving(comparison, result),
	        span_figure(result->waits.mean_seconds).text,
	        span_figure(result->waits.p95_seconds).text,
	        span_figure(result->waits.max_seconds).text, result->waits.mean_bounded_slowdown);
}

static void print_table(const struct comparison *comparison, FILE *stream)
{
	fputs("<h2>The figures</h2>\n<div class=\"wide\"><table>\n"
	      "<tr><th>Scheduler</th><th>kWh</th>"
	      "<th>Against Weights</th><th>Mean wait</th><th>95% wait</th><th>Longest wait</th>"
	      "<th>Bounded slowdown</th></tr>\n",
	      stream);
	for (size_t i = 0; i < SCHEDULER_COUNT; i++)
		print_row(comparison, stream, labels[i], &comparison->results[i]);
	for (size_t i = 0; i < comparison->sweep_count; i++) {
		char *label = text_printf("&nbsp; max_delay %s",
		                          span_figure(comparison->sweep[i].max_delay_seconds).text);

		print_row(comparison, stream, label, &comparison->sweep[i]);
		free(label);
	}
	fputs("</table></div>\n", stream);
}

static void print_method(const struct comparison *comparison, FILE *stream)
{
	const struct experiment *experiment = &comparison->experiment;
	char *skipped = trace_skipped_text(experiment->trace);

	fputs("<h2>Method</h2>\n<p class=\"faint\">"
	      "Energy is modelled from the watts in energy.conf, not measured, and leaves out "
	      "cooling, storage and the network. Each scheduler gets the logged jobs in order of "
	      "arrival, with backfill, and knows no run time ahead. Partitions, fair share and "
	      "memory are not simulated, so waits differ from the log's.",
	      stream);
	if (isfinite(experiment->suspend_after_seconds))
		fprintf(stream, " Under all three, nodes sleep after %s idle.",
		        span_figure(experiment->suspend_after_seconds).text);
	if (!isnan(comparison->price_per_kwh))
		fprintf(stream, " A kWh costs %g.", comparison->price_per_kwh);
	if (!isnan(comparison->co2_grams_per_kwh))
		fprintf(stream, " A kWh emits %g g of CO<sub>2</sub>.",
		        comparison->co2_grams_per_kwh);
	if (*skipped)
		fprintf(stream, " Rows skipped (%s).", skipped);
	fputs("</p>\n", stream);
	free(skipped);
}

void report_html(const struct comparison *comparison, FILE *stream)
{
	fprintf(stream,
	        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
	        "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
	        "<title>Energy replay</title>\n<style>\n%s</style>\n</head>\n<body>\n",
	        style);
	print_headline(comparison, stream);
	print_energy(comparison, stream);
	print_waits(comparison, stream);
	print_classes(comparison, stream);
	if (comparison->sweep_count)
		print_sweep(comparison, stream);
	print_table(comparison, stream);
	print_method(comparison, stream);
	fputs("</body>\n</html>\n", stream);
}
