/* metrics.c - the report in Prometheus's text format, for node_exporter */

#include "plugin/report/metrics.h"

#include "plugin/files/atomic_file.h"

#define PREFIX "slurm_energy_"

struct metric {
	const char *name;
	const char *type;
	const char *help;
};

static void print_heading(FILE *out, struct metric metric)
{
	fprintf(out, "# HELP " PREFIX "%s %s\n# TYPE " PREFIX "%s %s\n", metric.name, metric.help,
	        metric.name, metric.type);
}

static void print_single(FILE *out, struct metric metric, double value)
{
	print_heading(out, metric);
	fprintf(out, PREFIX "%s %.17g\n", metric.name, value);
}

static void print_labelled(FILE *out, struct metric metric, const char *label, const char *text,
                           double value)
{
	fprintf(out, PREFIX "%s{%s=\"", metric.name, label);
	for (; *text; text++) {
		if (*text == '\\' || *text == '"' || *text == '\n')
			fputc('\\', out);
		fputc(*text == '\n' ? 'n' : *text, out);
	}
	fprintf(out, "\"} %.17g\n", value);
}

static void print_health(FILE *out, const struct overview *overview)
{
	const struct loaded_conf *loaded = &overview->engine->loaded;

	print_single(out,
	             (struct metric){ "planning", "gauge", "1 while jobs are placed for energy." },
	             overview->planning);
	print_single(out,
	             (struct metric){ "updated_timestamp_seconds", "gauge",
	                              "When this file was written." },
	             overview->seconds);
	print_single(out,
	             (struct metric){ "config_error", "gauge",
	                              "1 if energy.conf was refused when last read." },
	             loaded->error.text[0] != '\0');
	print_single(out,
	             (struct metric){ "config_loaded_timestamp_seconds", "gauge",
	                              "When the energy.conf in force was read." },
	             (double)loaded->loaded_time);
}

static void print_cluster(FILE *out, const struct overview *overview)
{
	const struct metric nodes = { "nodes", "gauge",
		                      "Nodes that are working, idle or unavailable." };

	print_heading(out, nodes);
	for (enum node_use use = 0; use < USE_UNLISTED; use++)
		print_labelled(out, nodes, "use", node_use_name(use),
		               (double)overview->nodes[use].count);
	print_single(out,
	             (struct metric){ "unlisted_nodes", "gauge",
	                              "Nodes that energy.conf does not cover." },
	             (double)overview->nodes[USE_UNLISTED].count);
	print_single(out,
	             (struct metric){ "held_jobs", "gauge",
	                              "Jobs waiting for cheaper nodes or for the batch window." },
	             (double)overview->held_count);
}

static void print_passes(FILE *out, const struct pass_statistics *passes)
{
	print_single(out, (struct metric){ "passes_total", "counter", "Scheduling passes." },
	             (double)passes->count);
	print_single(out,
	             (struct metric){ "pass_seconds_total", "counter", "Time spent in passes." },
	             passes->total_seconds);
	print_single(out,
	             (struct metric){ "last_pass_seconds", "gauge", "Length of the last pass." },
	             passes->last_seconds);
	print_single(
		out,
		(struct metric){ "longest_pass_seconds", "gauge", "Length of the longest pass." },
		passes->longest_seconds);
	print_single(out,
	             (struct metric){ "longest_lock_seconds", "gauge",
	                              "Longest hold of Slurm's write locks." },
	             passes->longest_lock_seconds);
}

static void print_energy(FILE *out, const struct meter *meter)
{
	const struct metric watts = { "modelled_watts", "gauge",
		                      "Power, modelled from energy.conf." };
	const struct metric joules = { "modelled_joules_total", "counter",
		                       "Energy, modelled from energy.conf." };

	print_heading(out, watts);
	for (size_t i = 0; i < meter->names.count; i++)
		print_labelled(out, watts, "class", meter->names.names[i], meter->classes[i].watts);
	print_heading(out, joules);
	for (size_t i = 0; i < meter->names.count; i++)
		print_labelled(out, joules, "class", meter->names.names[i],
		               meter->classes[i].joules);
}

char *metrics_format(const struct overview *overview)
{
	struct printout printout;

	if (!printout_open(&printout))
		return NULL;
	print_health(printout.out, overview);
	print_cluster(printout.out, overview);
	print_passes(printout.out, &overview->engine->statistics);
	print_energy(printout.out, &overview->engine->meter);
	return printout_close(&printout);
}
