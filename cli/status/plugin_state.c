/* plugin_state.c - the plugin's state file, and whether to believe it */

#include "cli/status/plugin_state.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "cli/output/message.h"
#include "conf/slurm_time.h"
#include "conf/state_file.h"
#include "conf/text_file.h"
#include "conf/utf8.h"

static const double stale_seconds = 3.0 * STATE_FILE_HEARTBEAT_SECONDS;

static struct json_object *member_of_type(const struct json_object *object, const char *key,
                                          enum json_type type)
{
	struct json_object *member = json_object_object_get(object, key);

	return json_object_is_type(member, type) ? member : NULL;
}

const char *member_text(const struct json_object *object, const char *key)
{
	return json_object_get_string(member_of_type(object, key, json_type_string));
}

double member_number(const struct json_object *object, const char *key)
{
	const bool is_number = member_of_type(object, key, json_type_double) ||
	                       member_of_type(object, key, json_type_int);

	return is_number ? json_object_get_double(json_object_object_get(object, key)) : NAN;
}

size_t member_length(const struct json_object *object, const char *key)
{
	const struct json_object *array = member_of_type(object, key, json_type_array);

	return array ? json_object_array_length(array) : 0;
}

const struct json_object *member_item(const struct json_object *object, const char *key,
                                      size_t index)
{
	return json_object_array_get_idx(json_object_object_get(object, key), index);
}

/* Takes `problem`. */
static void judge(struct plugin_state *state, enum health health, char *problem)
{
	free(state->problem);
	state->health = health;
	state->problem = problem;
}

void plugin_state_overrule(struct plugin_state *state, const char *cause)
{
	judge(state, HEALTH_NOT_RUNNING, text_printf("the plugin is not running: %s", cause));
}

static void explain_open_failure(struct plugin_state *state, int failure)
{
	if (failure == ENOENT)
		judge(state, HEALTH_NOT_RUNNING,
		      text_printf("the plugin is not running here: there is no %s; run this on the "
		                  "controller",
		                  state->path));
	else
		judge(state, HEALTH_UNKNOWN,
		      text_printf("cannot read %s: %s%s", state->path, strerror(failure),
		                  failure == EACCES ? "; run this as root or SlurmUser" : ""));
}

static void parse(struct plugin_state *state, int fd)
{
	struct conf_error ignored;
	char *text = text_file_read(fd, state->path, STATE_FILE_MAX_BYTES, &ignored);
	struct json_object *root = text && utf8_is_valid(text) ? json_tokener_parse(text) : NULL;
	const double version = member_number(root, "version");

	if (version > STATE_FILE_VERSION)
		judge(state, HEALTH_UNKNOWN,
		      text_printf("%s is from a later release than this senergy", state->path));
	else if (!(version >= 1) || !member_text(root, "mode") ||
	         !isfinite(member_number(root, "updated_time")))
		judge(state, HEALTH_UNKNOWN,
		      text_printf("%s is damaged; a running plugin replaces it within %d seconds",
		                  state->path, STATE_FILE_HEARTBEAT_SECONDS));
	else
		state->root = json_object_get(root);
	json_object_put(root);
	free(text);
}

static void judge_age(struct plugin_state *state)
{
	const double age_seconds = (double)time(NULL) - member_number(state->root, "updated_time");

	if (strcmp(member_text(state->root, "mode"), "stopped") == 0)
		plugin_state_overrule(state, "it has been stopped");
	else if (age_seconds > stale_seconds)
		judge(state, HEALTH_STALE,
		      text_printf(
			      "the state is stale: it was last written %s ago; slurmctld has died "
			      "or cannot write %s",
			      slurm_time_format(floor(age_seconds)).text, state->path));
}

struct plugin_state plugin_state_read(const char *path)
{
	struct plugin_state state = { .path = text_printf("%s", path) };
	const int fd = open(path, O_RDONLY | O_NONBLOCK);

	if (fd < 0) {
		explain_open_failure(&state, errno);
		return state;
	}
	parse(&state, fd);
	close(fd);
	if (state.root)
		judge_age(&state);
	return state;
}

void plugin_state_clear(struct plugin_state *state)
{
	json_object_put(state->root);
	free(state->path);
	free(state->problem);
	*state = (struct plugin_state){ 0 };
}
