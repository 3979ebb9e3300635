/* init.c - senergy init: write a starting energy.conf from the live cluster, or a slurm.conf */

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/calibration/counters.h"
#include "cli/calibration/readings_file.h"
#include "cli/commands/commands.h"
#include "cli/init/node_groups.h"
#include "cli/input/site_files.h"
#include "cli/live/site.h"
#include "cli/output/json_output.h"
#include "cli/output/output_file.h"
#include "cli/output/table.h"
#include "cli/slurm_conf/running_conf.h"
#include "cli/slurm_conf/slurm_conf_file.h"

struct call {
	struct common_options common;
	char *path;
	bool to_standard_output;
	const char *readings_path;
	const char *slurm_conf_path;
	bool force;
};

static bool group_live_nodes(struct node_groups *groups)
{
	struct site site;
	const bool answered = site_open_or_explain(&site);

	if (answered) {
		struct site_conf conf = { 0 };

		running_conf_read(&conf, &site);
		*groups = node_groups_create(&conf);
		site_conf_release(&conf);
	}
	if (answered && counters_exist(&site)) {
		counters_read_once(&groups->from_counters, &site);
		if (counters_blind_spot(&site))
			message_warning("%s", counters_blind_spot(&site));
	}
	site_close(&site);
	return answered;
}

static bool group_written_nodes(struct node_groups *groups, const char *slurm_conf_path)
{
	struct site_conf conf = { 0 };
	struct conf_error error;
	const bool read = slurm_conf_file_read(&conf, slurm_conf_path, &error);

	if (read)
		*groups = node_groups_create(&conf);
	else
		message_refusal(&error);
	site_conf_release(&conf);
	return read;
}

static bool read_groups(struct node_groups *groups, const struct call *call)
{
	struct conf_error error;

	if (call->slurm_conf_path ? !group_written_nodes(groups, call->slurm_conf_path)
	                          : !group_live_nodes(groups))
		return false;
	if (groups->hardware.count == 0) {
		message_error("the cluster has no nodes");
		return false;
	}
	if (call->readings_path &&
	    !readings_file_read(&groups->from_file, call->readings_path, "the cluster", &error)) {
		message_refusal(&error);
		return false;
	}
	node_groups_fit(groups);
	return true;
}

static bool is_complete(const struct node_groups *groups)
{
	for (size_t i = 0; i < groups->hardware.count; i++) {
		if (groups->groups[i].fit.shortfall)
			return false;
	}
	return true;
}

static void print_json(const struct node_groups *groups, const char *path)
{
	struct json_object *root = json_root();

	json_add_text(root, "file", path);
	json_add_bool(root, "complete", is_complete(groups));

	struct json_object *entries = json_add_array(root, "entries");

	for (size_t i = 0; i < groups->hardware.count; i++) {
		const struct node_group *group = &groups->groups[i];
		const struct power_fit fit = group->fit;
		struct json_object *entry = json_add_object(entries, NULL);

		json_add_text(entry, "names", group->names);
		json_add_count(entry, "cpus", group->cpus);
		json_add_count(entry, "gpus", group->gpus);
		json_add_number(entry, "working_watts", fit.working_watts);
		json_add_number(entry, "idle_watts", fit.idle_watts);
		json_add_number(entry, "gpu_watts", fit.gpu_watts > 0 ? fit.gpu_watts : NAN);
		json_add_number(entry, "error_watts", fit.error_watts);
		json_add_count(entry, "readings", fit.used_count);
		flaws_add_json(entry, fit.left_out);
		json_add_text(entry, "source",
		              !fit.used_count    ? NULL
		              : group->from_file ? "readings"
		                                 : "counters");
	}
	json_print(root);
}

static void add_watts(struct table *table, double watts)
{
	if (isnan(watts))
		table_add(table, "?");
	else
		table_add(table, "%.1f", watts);
}

static void print_text(const struct node_groups *groups, const char *path)
{
	static const struct column columns[] = {
		{ "NODES", ALIGN_LEFT },
		{ "CPUS", ALIGN_RIGHT },
		{ "GPUS", ALIGN_RIGHT },
		{ "WORKING W", ALIGN_RIGHT },
		{ "IDLE W", ALIGN_RIGHT },
		{ "SOURCE", ALIGN_LEFT },
		{ 0 },
	};
	struct table *table = table_create(columns);

	for (size_t i = 0; i < groups->hardware.count; i++) {
		const struct node_group *group = &groups->groups[i];
		const struct power_fit fit = group->fit;
		char *provenance = group_provenance(group);

		table_add(table, "%s", group->names);
		table_add(table, "%u", group->cpus);
		table_add(table, "%u", group->gpus);
		add_watts(table, fit.working_watts);
		add_watts(table, fit.idle_watts);
		table_add(table, "%s", provenance);
		free(provenance);
	}
	table_finish(table);
	fputs("\nWrote ", stdout);
	print_escaped(stdout, path);
	printf(". %s the speeds if they differ, and run 'senergy check'.\n",
	       is_complete(groups) ? "Set" : "Put watts in place of each \"" CONF_BLANK "\",\nset");
}

static bool write_conf(const struct node_groups *groups, const struct call *call)
{
	struct output_file file;

	if (call->to_standard_output) {
		node_groups_print_conf(groups, stdout);
		return true;
	}
	if (!output_file_open(&file, call->path))
		return false;
	node_groups_print_conf(groups, file.stream);
	if (!output_file_commit(&file))
		return false;
	if (call->common.json)
		print_json(groups, call->path);
	else
		print_text(groups, call->path);
	return true;
}

static bool may_write(const struct call *call)
{
	struct stat status;

	if (call->to_standard_output || lstat(call->path, &status) != 0)
		return true;
	if (call->readings_path && same_file(call->path, call->readings_path))
		message_error("%s holds the readings; name another file with -f", call->path);
	else if (call->slurm_conf_path && same_file(call->path, call->slurm_conf_path))
		message_error("%s is the slurm.conf; name another file with -f", call->path);
	else if (!call->force)
		message_error("%s exists; replace it with --force, or name another file with -f",
		              call->path);
	else
		return true;
	return false;
}

static void parse_call(struct call *call, int argc, char **argv)
{
	const struct option_spec specs[] = {
		{ "readings", "FILE", "fit the watts to a CSV file of node, busy_cpus and watts",
		  .text = &call->readings_path },
		{ "slurm-conf", "FILE", "take the nodes from this file, and ask no controller",
		  .text = &call->slurm_conf_path },
		{ "force", NULL, "replace an energy.conf that exists", .flag = &call->force },
		{ 0 },
	};
	const struct usage usage = {
		.description =
			"Write a starting energy.conf for the cluster; with -f -, print it.\n"
			"Watts come from --readings or from Slurm's energy counters, or else\n"
			"are left to fill in.\n",
		.options = specs,
	};

	call->common = options_parse(&usage, argc, argv);
	call->to_standard_output =
		call->common.conf_path && strcmp(call->common.conf_path, "-") == 0;
	if (call->to_standard_output && call->common.json)
		wrong_call("init", "-f - and --json both need standard output");
	call->path = call->slurm_conf_path && !call->common.conf_path
	                     ? energy_conf_beside(call->slurm_conf_path)
	                     : energy_conf_path(&call->common);
}

int init_command(int argc, char **argv)
{
	struct call call = { 0 };
	struct node_groups groups = { 0 };

	parse_call(&call, argc, argv);

	const bool written =
		may_write(&call) && read_groups(&groups, &call) && write_conf(&groups, &call);

	node_groups_clear(&groups);
	free(call.path);
	return written ? EXIT_OK : EXIT_BAD_INPUT;
}
