/* replay.c - senergy replay: run a site's history under each policy, and compare */

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands/commands.h"
#include "cli/input/site_files.h"
#include "cli/output/message.h"
#include "cli/output/output_file.h"
#include "cli/replay/report/report.h"
#include "cli/trace/trace_file.h"

struct replay_options {
	struct common_options common;
	const char *columns, *html_path;
	double max_delay_seconds, patience, suspend_after_seconds;
	double price_per_kwh, co2_grams_per_kwh;
	bool sweep, no_learning, timing;
};

static struct replay_options parse_options(int argc, char **argv)
{
	struct replay_options options = {
		.max_delay_seconds = NAN,
		.patience = NAN,
		.suspend_after_seconds = INFINITY,
		.price_per_kwh = NAN,
		.co2_grams_per_kwh = NAN,
	};
	const struct option_spec specs[] = {
		{ "columns", "LIST", "the --format of sacct output that has no header",
		  .text = &options.columns },
		{ "max-delay", "TIME", "try this max_delay in place of the file's",
		  .time_seconds = &options.max_delay_seconds },
		{ "patience", "NUMBER", "try this patience in place of the file's",
		  .number = &options.patience },
		{ "sweep", NULL, "tabulate savings against waiting, by max_delay",
		  .flag = &options.sweep },
		{ "suspend-after", "SECONDS", "model power saving, as with SuspendTime",
		  .number = &options.suspend_after_seconds },
		{ "price", "PER_KWH", "add the cost, at this price of a kWh",
		  .number = &options.price_per_kwh },
		{ "co2", "GRAMS", "add emissions, at these grams of CO2 a kWh",
		  .number = &options.co2_grams_per_kwh },
		{ "html", "FILE", "also write a report with charts", .text = &options.html_path },
		{ "no-learning", NULL, "guess run times from limits alone",
		  .flag = &options.no_learning },
		{ "timing", NULL, "add the CPU time that each replay took",
		  .flag = &options.timing },
		{ 0 },
	};
	const struct usage usage = {
		.operand = "TRACE",
		.description =
			"Run a job log under stock Slurm, Slurm with node Weights and the plugin,\n"
			"and compare modelled energy and waiting. TRACE is a file, or - for\n"
			"standard input, plain or gzipped, in Standard Workload Format or from:\n"
			"  sacct -a -X -P -S now-90days -o \\\n"
			"    JobID,User,Submit,Eligible,Start,End,Elapsed,Timelimit,NCPUS,NNodes\n",
		.options = specs,
	};

	options.common = options_parse(&usage, argc, argv);
	if (options.patience == 0)
		wrong_call("replay",
		           "--patience must be above 0; to hold no job, use --max-delay 0");
	return options;
}

static bool read_trace(struct trace *trace, const struct replay_options *options)
{
	const char *path = options->common.operand;
	const bool piped = strcmp(path, "-") == 0;
	const int fd = piped ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
	struct conf_error error;

	trace->name = piped ? "standard input" : path;
	if (fd < 0) {
		message_error("cannot open %s: %s", path, strerror(errno));
		return false;
	}

	const bool read = trace_read(trace, fd, options->columns, &error);

	if (!read)
		message_refusal(&error);
	if (!piped)
		close(fd);
	return read;
}

/* Says what was left out that the admin would not expect. Returns false if nothing is left. */
static bool check_trace(const struct trace *trace)
{
	const size_t *skipped = trace->skipped;

	if (skipped[SKIP_MALFORMED])
		message_refusal(&trace->first_malformed);
	if (!trace->job_count) {
		char *causes = trace_skipped_text(trace);

		message_error(*causes ? "%s has no job to replay; every row was skipped (%s)"
		                      : "%s has no job to replay%s",
		              trace->name, causes);
		free(causes);
		return false;
	}
	if (skipped[SKIP_MALFORMED])
		message_warning("skipped %s, of which that was the first",
		                count_figure(skipped[SKIP_MALFORMED], "malformed row").text);
	if (skipped[SKIP_TOO_LARGE])
		message_warning("skipped %s larger than the cluster; check cpus in energy.conf",
		                count_figure(skipped[SKIP_TOO_LARGE], "job").text);
	if (trace->reshaped_count)
		message_warning(
			"reshaped %s to fit nodes with fewer CPUs than the log's; check cpus "
			"in energy.conf",
			count_figure(trace->reshaped_count, "job").text);
	return true;
}

static void check_html_path(const struct replay_options *options)
{
	char *conf_path = energy_conf_path(&options->common);
	const bool clashes = same_file(options->html_path, options->common.operand) ||
	                     same_file(options->html_path, conf_path);

	free(conf_path);
	if (clashes)
		wrong_call("replay", "--html would overwrite the input %s", options->html_path);
}

static bool compare(const struct replay_options *options, const struct energy_conf *conf,
                    const struct trace *trace)
{
	struct policy policy = conf->policy;
	struct output_file page;
	struct comparison comparison = {
		.experiment = { trace, &conf->cluster, options->suspend_after_seconds,
		                !options->no_learning },
		.conf = conf,
		.price_per_kwh = options->price_per_kwh,
		.co2_grams_per_kwh = options->co2_grams_per_kwh,
		.shows_cpu_time = options->timing,
	};
	bool written = true;

	if (!isnan(options->max_delay_seconds))
		policy.max_delay_seconds = options->max_delay_seconds;
	if (!isnan(options->patience))
		policy.patience = options->patience;
	comparison_run(&comparison, &policy, options->sweep);
	if (options->common.json)
		report_json(&comparison);
	else
		report_text(&comparison);
	if (options->html_path && (written = output_file_open(&page, options->html_path))) {
		report_html(&comparison, page.stream);
		written = output_file_commit(&page);
	}
	comparison_release(&comparison);
	return written;
}

int replay_command(int argc, char **argv)
{
	const struct replay_options options = parse_options(argc, argv);

	if (options.html_path)
		check_html_path(&options);

	struct energy_conf *conf = energy_conf_load(&options.common);
	struct trace trace = { 0 };
	bool done = false;

	if (conf && read_trace(&trace, &options)) {
		trace_fit(&trace, &conf->cluster);
		done = check_trace(&trace) && compare(&options, conf, &trace);
	}
	trace_release(&trace);
	energy_conf_destroy(conf);
	return done ? EXIT_OK : EXIT_BAD_INPUT;
}
