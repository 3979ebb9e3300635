/* status_text.c - the plugin's state, for people to read */

#include "cli/status/status_text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "cli/output/figures.h"
#include "cli/output/table.h"
#include "conf/slurm_time.h"

enum {
	MOST_JOBS_SHOWN = 20
};

struct phrase {
	const char *word; /* as in the file */
	const char *text;
};

static const struct phrase modes[] = {
	{ "planning", "placing jobs for energy" },
	{ "no_configuration", "running jobs with no energy preference, for want of a good file" },
	{ "no_memory", "running jobs with no energy preference, for want of memory" },
	{ "main_loop_on", "standing by; add sched_interval=-1 to SchedulerParameters" },
	{ 0 },
};

static const struct phrase reasons[] = {
	{ "cheaper_nodes", "cheaper nodes" },
	{ "batch_window", "the batch window" },
	{ 0 },
};

static const char *or_dash(const char *text)
{
	return text && *text ? text : "-";
}

static const char *phrase_for(const struct phrase *phrases, const char *word)
{
	for (; word && phrases->word; phrases++) {
		if (strcmp(phrases->word, word) == 0)
			return phrases->text;
	}
	return or_dash(word);
}

static struct figure time_figure(const struct json_object *object, const char *key)
{
	const double seconds = member_number(object, key);
	struct figure figure = { "-" };
	struct tm parts;

	if (seconds > 0 && seconds < 1e11 && localtime_r(&(time_t){ (time_t)seconds }, &parts))
		strftime(figure.text, sizeof(figure.text), "%F %T", &parts);
	return figure;
}

static struct slurm_time_text duration_figure(const struct json_object *object, const char *key)
{
	const double seconds = member_number(object, key);

	return slurm_time_format(seconds >= 0 ? seconds : INFINITY);
}

PRINTF_LIKE(2) static void print_line(const char *label, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	char *text = text_vprintf(format, arguments);

	va_end(arguments);
	printf("%-13s", label);
	print_escaped(stdout, text);
	putchar('\n');
	free(text);
}

static void print_configuration(const struct json_object *object)
{
	const char *algorithm = member_text(object, "algorithm");
	const char *refusal = member_text(object, "error");

	print_line("File", "%s", or_dash(member_text(object, "file")));
	if (algorithm)
		print_line("In force", "as read at %s: algorithm %s, max_delay %s, batch_window %s",
		           time_figure(object, "loaded_time").text, algorithm,
		           duration_figure(object, "max_delay_seconds").text,
		           duration_figure(object, "batch_window_seconds").text);
	if (refusal)
		print_line("Refused", "%s", refusal);
}

static void print_nodes(const struct json_object *nodes)
{
	static const struct phrase uses[] = {
		{ "working", "Working set" },
		{ "idle", "Idle" },
		{ "unavailable", "Unavailable" },
		{ "unlisted", "Not in file" },
	};

	for (size_t i = 0; i < sizeof(uses) / sizeof(*uses); i++) {
		const struct json_object *group = json_object_object_get(nodes, uses[i].word);
		const double count = member_number(group, "count");

		if (count > 0)
			print_line(uses[i].text, "%s (%.0f)", or_dash(member_text(group, "names")),
			           count);
		else if (group && i < 2)
			print_line(uses[i].text, "none");
	}
}

static void print_passes(const struct json_object *passes)
{
	print_line("Passes",
	           "%.0f; last %.1f ms, longest %.1f ms; write locks held %.1f ms at most",
	           member_number(passes, "count"), 1e3 * member_number(passes, "last_seconds"),
	           1e3 * member_number(passes, "longest_seconds"),
	           1e3 * member_number(passes, "longest_lock_seconds"));
}

static void print_held_jobs(const struct json_object *root)
{
	static const struct column columns[] = {
		{ "JOB", ALIGN_LEFT },
		{ "WAITS FOR", ALIGN_LEFT },
		{ "EXPECTED START", ALIGN_LEFT },
		{ "LATEST START", ALIGN_LEFT },
		{ "NODES", ALIGN_LEFT },
		{ 0 },
	};
	const size_t listed = member_length(root, "held_jobs");
	const size_t shown = listed < MOST_JOBS_SHOWN ? listed : MOST_JOBS_SHOWN;
	const double count = member_number(root, "held_job_count");

	if (count > (double)shown)
		print_line("Held jobs", "%.0f, of which the first %zu are", count, shown);
	else
		print_line("Held jobs", "%zu", shown);
	if (!shown)
		return;
	putchar('\n');

	struct table *table = table_create(columns);

	for (size_t i = 0; i < shown; i++) {
		const struct json_object *job = member_item(root, "held_jobs", i);

		table_add(table, "%s", or_dash(member_text(job, "job")));
		table_add(table, "%s", phrase_for(reasons, member_text(job, "reason")));
		table_add(table, "%s", time_figure(job, "expected_start_time").text);
		table_add(table, "%s", time_figure(job, "latest_start_time").text);
		table_add(table, "%s", or_dash(member_text(job, "nodes")));
	}
	table_finish(table);
}

static void print_energy(const struct json_object *root)
{
	static const struct column columns[] = {
		{ "CLASS", ALIGN_LEFT },
		{ "NODES", ALIGN_RIGHT },
		{ "WATTS", ALIGN_RIGHT },
		{ "ENERGY", ALIGN_RIGHT },
		{ 0 },
	};
	const size_t count = member_length(root, "classes");

	if (!count)
		return;
	printf("\nModelled from the file's watts, since %s:\n\n",
	       time_figure(root, "counted_since_time").text);

	struct table *table = table_create(columns);

	for (size_t i = 0; i < count; i++) {
		const struct json_object *class = member_item(root, "classes", i);

		table_add(table, "%s", or_dash(member_text(class, "names")));
		table_add(table, "%.0f", member_number(class, "node_count"));
		table_add(table, "%.0f", member_number(class, "modelled_watts"));
		table_add(table, "%s", energy_figure(member_number(class, "modelled_joules")).text);
	}
	table_finish(table);
}

void status_print_text(const struct plugin_state *state)
{
	const struct json_object *root = state->root;

	if (state->health == HEALTH_RUNNING)
		print_line("Plugin", "%s, as of %s", phrase_for(modes, member_text(root, "mode")),
		           time_figure(root, "updated_time").text);
	else
		print_line("Plugin", "%s; the figures below are from %s",
		           state->health == HEALTH_STALE ? "stale" : "not running",
		           time_figure(root, "updated_time").text);
	print_configuration(json_object_object_get(root, "configuration"));
	print_nodes(json_object_object_get(root, "nodes"));
	print_passes(json_object_object_get(root, "passes"));
	print_held_jobs(root);
	print_energy(root);
}
