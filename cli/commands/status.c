/* status.c - senergy status: what the live plugin is doing, and why */

#include <stdlib.h>

#include "cli/audit/audit.h"
#include "cli/commands/commands.h"
#include "cli/input/options.h"
#include "cli/live/site.h"
#include "cli/output/json_output.h"
#include "cli/output/message.h"
#include "cli/status/plugin_state.h"
#include "cli/status/status_text.h"
#include "conf/state_file.h"

/* Returns false after saying why the file cannot be found. */
static bool read_from_site(struct plugin_state *state, double timeout_seconds)
{
	struct site site = site_open(timeout_seconds);
	const slurm_conf_t *settings = site.running ? site.running : site.written;
	const bool found = settings && settings->state_save_location;

	if (found) {
		char *path = text_printf("%s/" STATE_FILE_NAME, settings->state_save_location);

		*state = plugin_state_read(path);
		free(path);
		if (!audit_finds_plugin_loaded(settings))
			plugin_state_overrule(state,
			                      "slurm.conf does not load it; see senergy check");
		else if (!site.running)
			plugin_state_overrule(state, "slurmctld does not answer");
	} else {
		message_error("cannot find the plugin's state: %s; name it with --state",
		              site.probe.obstacle);
	}
	site_close(&site);
	return found;
}

static void print_json(const struct plugin_state *state)
{
	struct json_object *root = json_root();

	json_add_text(root, "state_file", state->path);
	json_add_bool(root, "running", state->health == HEALTH_RUNNING);
	json_add_bool(root, "stale", state->health == HEALTH_STALE);
	json_add_text(root, "problem", state->problem);
	if (state->root) {
		json_object_object_foreach(state->root, key, value)
		{
			if (!json_object_object_get_ex(root, key, NULL) &&
			    json_object_object_add(root, key, json_object_get(value)) != 0)
				out_of_memory();
		}
	}
	json_print(root);
}

int status_command(int argc, char **argv)
{
	const char *path = NULL;
	double timeout_seconds = DEFAULT_TIMEOUT_SECONDS;
	const struct option_spec specs[] = {
		{ "state", "FILE", "read this state file, and ask no controller", .text = &path },
		timeout_option(&timeout_seconds),
		{ 0 },
	};
	const struct usage usage = {
		.description = "Show what the plugin is doing, from the file that it keeps in "
			       "StateSaveLocation.\nExits with 1 if it is not running, or its "
			       "state is stale or unreadable.\n",
		.options = specs,
	};
	const struct common_options options = options_parse(&usage, argc, argv);
	struct plugin_state state;

	if (path)
		state = plugin_state_read(path);
	else if (!read_from_site(&state, timeout_seconds))
		return EXIT_BAD_INPUT;

	if (state.problem)
		message_error("%s", state.problem);
	if (options.json)
		print_json(&state);
	else if (state.root)
		status_print_text(&state);

	const int exit_code = state.health == HEALTH_RUNNING ? EXIT_OK : EXIT_BAD_INPUT;

	plugin_state_clear(&state);
	return exit_code;
}
