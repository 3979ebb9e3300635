/* init.c - senergy init: write a starting energy.conf from the live cluster */

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/commands/commands.h"
#include "cli/init/node_groups.h"
#include "cli/input/site_files.h"
#include "cli/live/site.h"
#include "cli/output/json_output.h"
#include "cli/output/output_file.h"
#include "cli/output/table.h"

struct call {
	struct common_options common;
	char *path;
	bool to_standard_output;
	const char *readings_path;
	bool force;
};

static char *hardware_of(const node_info_t *node)
{
	const bool has_features = node->features && *node->features;
	const bool has_gres = node->gres && *node->gres;

	return text_printf("CPUs=%u Sockets=%u CoresPerSocket=%u RealMemory=%" PRIu64 "%s%s%s%s",
	                   site_cpus_of(node), node->sockets, node->cores, node->real_memory,
	                   has_features ? " Features=" : "", has_features ? node->features : "",
	                   has_gres ? " Gres=" : "", has_gres ? node->gres : "");
}

/* A node that is down, asleep or changing state draws neither idle nor working power. */
static bool has_telling_counter(const node_info_t *node)
{
	const uint32_t state = node->node_state & NODE_STATE_BASE;
	const uint64_t unsettled = NODE_STATE_NO_RESPOND | NODE_STATE_COMPLETING |
	                           NODE_STATE_POWERED_DOWN | NODE_STATE_POWERING_DOWN |
	                           NODE_STATE_POWERING_UP;

	return node->energy && node->energy->current_watts &&
	       node->energy->current_watts < NO_VAL &&
	       (state == NODE_STATE_IDLE || state == NODE_STATE_MIXED ||
	        state == NODE_STATE_ALLOCATED) &&
	       !(node->node_state & unsettled);
}

static void group_nodes(struct node_groups *groups, const struct site *site)
{
	struct nodeset *sleepers = site_sleepers(site);

	for (size_t i = 0; i < sleepers->node_count; i++) {
		const node_info_t *node = site_node(site, i);

		if (!node)
			continue;

		char *hardware = hardware_of(node);
		struct node_group *group =
			node_groups_add_node(groups, node->name, hardware, site_cpus_of(node));

		group->may_sleep |= nodeset_has(sleepers, i);
		if (has_telling_counter(node))
			power_readings_add(
				&group->from_counters,
				fmin(1, (double)compat_allocated_cpus(node) / group->cpus),
				node->energy->current_watts);
		free(hardware);
	}
	node_groups_finish(groups);
	nodeset_destroy(sleepers);
}

static bool read_groups(struct node_groups *groups, const char *readings_path)
{
	struct conf_error error;
	struct site site;
	const bool answered = site_open_or_explain(&site);

	if (answered)
		group_nodes(groups, &site);
	site_close(&site);
	if (!answered)
		return false;
	if (groups->node_names.count == 0) {
		message_error("the cluster has no nodes");
		return false;
	}
	if (!readings_path || node_groups_read_readings(groups, readings_path, &error))
		return true;
	message_refusal(&error);
	return false;
}

static bool is_complete(const struct node_groups *groups)
{
	for (size_t i = 0; i < groups->hardware.count; i++) {
		if (power_fit(group_readings(&groups->groups[i])).shortfall)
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
		const struct power_fit fit = power_fit(group_readings(group));
		struct json_object *entry = json_add_object(entries, NULL);

		json_add_text(entry, "names", group->names);
		json_add_count(entry, "cpus", group->cpus);
		json_add_number(entry, "working_watts", fit.working_watts);
		json_add_number(entry, "idle_watts", fit.idle_watts);
		json_add_number(entry, "error_watts", fit.error_watts);
		json_add_count(entry, "readings", group_readings(group)->count);
		json_add_text(entry, "source",
		              group->from_file.count       ? "readings"
		              : group->from_counters.count ? "counters"
		                                           : NULL);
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
		{ "NODES", ALIGN_LEFT },   { "CPUS", ALIGN_RIGHT },  { "WORKING W", ALIGN_RIGHT },
		{ "IDLE W", ALIGN_RIGHT }, { "SOURCE", ALIGN_LEFT }, { 0 },
	};
	struct table *table = table_create(columns);

	for (size_t i = 0; i < groups->hardware.count; i++) {
		const struct node_group *group = &groups->groups[i];
		const struct power_fit fit = power_fit(group_readings(group));
		char *provenance = group_provenance(group);

		table_add(table, "%s", group->names);
		table_add(table, "%u", group->cpus);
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
		{ "force", NULL, "replace an energy.conf that exists", .flag = &call->force },
		{ 0 },
	};
	const struct usage usage = {
		.description =
			"Write a starting energy.conf from the live cluster; with -f -, print it.\n"
			"Watts come from --readings or from Slurm's energy counters, or else\n"
			"are left to fill in.\n",
		.options = specs,
	};

	call->common = options_parse(&usage, argc, argv);
	call->to_standard_output =
		call->common.conf_path && strcmp(call->common.conf_path, "-") == 0;
	if (call->to_standard_output && call->common.json)
		wrong_call("init", "-f - and --json both need standard output");
	call->path = energy_conf_path(&call->common);
}

int init_command(int argc, char **argv)
{
	struct call call = { 0 };
	struct node_groups groups = { 0 };

	parse_call(&call, argc, argv);

	const bool written = may_write(&call) && read_groups(&groups, call.readings_path) &&
	                     write_conf(&groups, &call);

	node_groups_clear(&groups);
	free(call.path);
	return written ? EXIT_OK : EXIT_BAD_INPUT;
}
