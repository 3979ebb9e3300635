/* check.c - senergy check: validate energy.conf, and the set-up of a live cluster */

#include <stdlib.h>

#include "cli/audit/audit.h"
#include "cli/commands/commands.h"
#include "cli/input/site_files.h"
#include "cli/output/figures.h"
#include "conf/slurm_time.h"

struct report {
	char *path;
	const struct energy_conf *conf; /* NULL if the file was refused */
	struct site site;
	struct findings findings;
};

static void audit_policy(struct findings *findings, const struct policy *policy)
{
	if (policy->batch_window_seconds >= 60)
		findings_add(
			findings, SEVERITY_WARNING, "long-window",
			"if you meant seconds, write them as in \"0:02\"; a bare number is minutes",
			"batch_window is %s, and every batch job may wait that long",
			slurm_time_format(policy->batch_window_seconds).text);
}

static void add_conf_to_json(const struct energy_conf *conf, struct json_object *root)
{
	json_add_count(root, "nodes", conf->cluster.node_count);

	struct json_object *entries = json_add_array(root, "entries");
	struct json_object *policy = json_add_object(root, "policy");

	for (size_t i = 0; i < conf->cluster.class_count; i++) {
		const struct node_class *class = &conf->cluster.classes[i];
		struct json_object *entry = json_add_object(entries, NULL);

		json_add_text(entry, "names", conf->class_names[i]);
		json_add_number(entry, "working_watts", class->working_watts);
		json_add_number(entry, "idle_watts", class->idle_watts);
		json_add_number(entry, "speed", class->speed);
		json_add_count(entry, "cpus", class->cpus);
		json_add_number(entry, "sleep_watts", class->sleep_watts);
		json_add_number(entry, "wake_seconds", class->wake_seconds);
	}
	json_add_text(policy, "algorithm", algorithm_name(conf->policy.algorithm));
	json_add_number(policy, "max_delay_seconds", conf->policy.max_delay_seconds);
	json_add_number(policy, "batch_window_seconds", conf->policy.batch_window_seconds);
}

static void print_json(const struct report *report)
{
	struct json_object *root = json_root();
	const slurm_conf_t *running = report->site.running;

	json_add_text(root, "file", report->path);
	json_add_bool(root, "ok", report->findings.error_count == 0);
	if (report->conf)
		add_conf_to_json(report->conf, root);
	json_add_text(root, "cluster", running ? running->cluster_name : NULL);
	findings_add_to_json(&report->findings, root);
	json_print(root);
}

static void print_text(const struct report *report)
{
	const struct energy_conf *conf = report->conf;
	const slurm_conf_t *running = report->site.running;

	print_escaped(stdout, report->path);
	printf(" is valid: %s in %zu %s; algorithm %s, max_delay %s, batch_window %s.\n",
	       count_figure(conf->cluster.node_count, "node").text, conf->cluster.class_count,
	       conf->cluster.class_count == 1 ? "entry" : "entries",
	       algorithm_name(conf->policy.algorithm),
	       slurm_time_format(conf->policy.max_delay_seconds).text,
	       slurm_time_format(conf->policy.batch_window_seconds).text);

	char *cluster = running ? text_printf("Compared with cluster %s, on Slurm %s: %s.",
	                                      running->cluster_name, running->version,
	                                      count_figure(report->findings.count, "finding").text)
	                        : text_printf("Not compared with a cluster: %s.",
	                                      report->site.probe.obstacle);

	print_escaped(stdout, cluster);
	putchar('\n');
	free(cluster);
	findings_print(&report->findings);
}

static void audit(struct report *report, bool offline, double timeout_seconds)
{
	audit_policy(&report->findings, &report->conf->policy);
	if (offline) {
		report->site.probe = (struct probe){ PROBE_NOTHING, "--offline was given" };
		return;
	}
	report->site = site_open(timeout_seconds);
	audit_installation(&report->findings, &report->site);
	if (report->site.running)
		audit_nodes(&report->findings, &report->site, report->conf);
}

int check_command(int argc, char **argv)
{
	double timeout_seconds = 2;
	bool offline = false;
	const struct option_spec specs[] = {
		{ "offline", NULL, "check the file alone", .flag = &offline },
		{ "timeout", "SECONDS", "wait this long for the controller (2)",
		  .number = &timeout_seconds },
		{ 0 },
	};
	const struct usage usage = {
		.description =
			"Validate energy.conf. Where a cluster answers, also compare the file "
			"with its nodes\nand check that slurm.conf loads the plugin. Exits "
			"with 1 for an error, but not for\na warning.\n",
		.options = specs,
	};
	const struct common_options options = options_parse(&usage, argc, argv);
	struct conf_error error;
	struct energy_conf *conf = energy_conf_load_noting(&options, &error);
	struct report report = { .path = energy_conf_path(&options), .conf = conf };

	if (conf)
		audit(&report, offline, timeout_seconds);
	else
		findings_add(&report.findings, SEVERITY_ERROR, "file-refused", "correct the file",
		             "%s", error.text);
	if (options.json)
		print_json(&report);
	else if (conf)
		print_text(&report);

	const int exit_code = report.findings.error_count ? EXIT_BAD_INPUT : EXIT_OK;

	findings_clear(&report.findings);
	site_close(&report.site);
	energy_conf_destroy(conf);
	free(report.path);
	return exit_code;
}
