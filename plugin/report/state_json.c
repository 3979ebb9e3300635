/* state_json.c - the state file: a report for `senergy status`, and totals that survive a restart
 */

#include "plugin/report/state_json.h"

#include <errno.h>
#include <fcntl.h>
#include <json.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "conf/state_file.h"
#include "conf/text_file.h"
#include "conf/utf8.h"

/* Builds a document, and remembers if json-c ever ran out of memory. */
struct builder {
	bool failed;
};

/* Takes `value`, and returns it if it was added. A NULL key appends to an array. */
static json_object *put(struct builder *builder, json_object *parent, const char *key,
                        json_object *value)
{
	if (parent && value &&
	    (key ? json_object_object_add(parent, key, value)
	         : json_object_array_add(parent, value)) == 0)
		return value;
	json_object_put(value);
	builder->failed = true;
	return NULL;
}

/* What is unknown or endless is left out. */
static void put_number(struct builder *builder, json_object *parent, const char *key, double value)
{
	if (isfinite(value))
		put(builder, parent, key, json_object_new_double(value));
}

static void put_count(struct builder *builder, json_object *parent, const char *key, uint64_t value)
{
	put(builder, parent, key, json_object_new_int64((int64_t)value));
}

static void put_text(struct builder *builder, json_object *parent, const char *key,
                     const char *text)
{
	if (text)
		put(builder, parent, key, json_object_new_string(text));
}

static void put_configuration(struct builder *builder, json_object *root,
                              const struct loaded_conf *loaded)
{
	json_object *object = put(builder, root, "configuration", json_object_new_object());
	char path[PATH_MAX];

	utf8_escape(path, sizeof(path), loaded->conf_path);
	put_text(builder, object, "file", path);
	put_text(builder, object, "error", loaded->error.text[0] ? loaded->error.text : NULL);
	if (!loaded->conf)
		return;
	put_count(builder, object, "loaded_time", (uint64_t)loaded->loaded_time);
	put_text(builder, object, "algorithm", algorithm_name(loaded->conf->policy.algorithm));
	put_number(builder, object, "max_delay_seconds", loaded->conf->policy.max_delay_seconds);
	put_number(builder, object, "batch_window_seconds",
	           loaded->conf->policy.batch_window_seconds);
}

static void put_nodes(struct builder *builder, json_object *root, const struct overview *overview)
{
	json_object *nodes = put(builder, root, "nodes", json_object_new_object());

	for (enum node_use use = 0; use < USE_KINDS && overview->nodes[use].names; use++) {
		json_object *group =
			put(builder, nodes, node_use_name(use), json_object_new_object());

		put_count(builder, group, "count", overview->nodes[use].count);
		put_text(builder, group, "names", overview->nodes[use].names);
	}
}

static void put_held_jobs(struct builder *builder, json_object *root, const struct overview *overview)
{
	put_count(builder, root, "held_job_count", overview->held_count);

	json_object *jobs = put(builder, root, "held_jobs", json_object_new_array());

	for (size_t i = 0; i < overview->listed_count; i++) {
		const struct held_job *held = &overview->listed[i];
		json_object *job = put(builder, jobs, NULL, json_object_new_object());

		put_text(builder, job, "job", held->id);
		put_text(builder, job, "reason", held->reason);
		put_text(builder, job, "nodes", held->nodes);
		put_number(builder, job, "expected_start_time", held->expected_start_seconds);
		put_number(builder, job, "latest_start_time", held->latest_start_seconds);
	}
}

static void put_passes(struct builder *builder, json_object *root,
                       const struct pass_statistics *statistics)
{
	json_object *passes = put(builder, root, "passes", json_object_new_object());

	put_count(builder, passes, "count", statistics->count);
	put_number(builder, passes, "total_seconds", statistics->total_seconds);
	put_number(builder, passes, "last_seconds", statistics->last_seconds);
	put_number(builder, passes, "longest_seconds", statistics->longest_seconds);
	put_number(builder, passes, "longest_lock_seconds", statistics->longest_lock_seconds);
}

static void put_energy(struct builder *builder, json_object *root, const struct meter *meter)
{
	put_number(builder, root, "counted_since_time", meter->since_seconds);

	json_object *classes = put(builder, root, "classes", json_object_new_array());

	for (size_t i = 0; i < meter->names.count; i++) {
		json_object *class = put(builder, classes, NULL, json_object_new_object());

		put_text(builder, class, "names", meter->names.names[i]);
		put_count(builder, class, "node_count", meter->classes[i].node_count);
		put_number(builder, class, "modelled_watts", meter->classes[i].watts);
		put_number(builder, class, "modelled_joules", meter->classes[i].joules);
	}
}

char *state_json_format(const struct overview *overview)
{
	const struct engine *engine = overview->engine;
	json_object *root = json_object_new_object();
	struct builder builder = { false };

	put_count(&builder, root, "version", STATE_FILE_VERSION);
	put_text(&builder, root, "mode", overview->mode);
	put_number(&builder, root, "updated_time", overview->seconds);
	put_configuration(&builder, root, &engine->loaded);
	put_nodes(&builder, root, overview);
	put_held_jobs(&builder, root, overview);
	put_passes(&builder, root, &engine->statistics);
	put_energy(&builder, root, &engine->meter);

	const char *text =
		builder.failed
			? NULL
			: json_object_to_json_string_ext(root, JSON_C_TO_STRING_NOSLASHESCAPE);
	char *copy = text ? strdup(text) : NULL;

	json_object_put(root);
	return copy;
}

static bool get_amount(const json_object *object, const char *key, double *amount)
{
	const json_object *value = json_object_object_get(object, key);

	*amount = json_object_get_double(value);
	return (json_object_is_type(value, json_type_double) ||
	        json_object_is_type(value, json_type_int)) &&
	       isfinite(*amount) && *amount >= 0;
}

/* Returns what is wrong, or NULL. */
static const char *restore_totals(const json_object *root, struct meter *meter)
{
	const json_object *classes = json_object_object_get(root, "classes");
	double version;

	if (get_amount(root, "version", &version) && version > STATE_FILE_VERSION)
		return "it is from a later release";
	if (version < 1 || !get_amount(root, "counted_since_time", &meter->since_seconds) ||
	    !json_object_is_type(classes, json_type_array))
		return "it is damaged";
	for (size_t i = 0; i < json_object_array_length(classes); i++) {
		const json_object *saved = json_object_array_get_idx(classes, i);
		json_object *names = json_object_object_get(saved, "names");
		double joules;

		if (!json_object_is_type(names, json_type_string) ||
		    !utf8_is_valid(json_object_get_string(names)) ||
		    !get_amount(saved, "modelled_joules", &joules))
			return "it is damaged";

		struct meter_class *class = meter_class_named(meter, json_object_get_string(names));

		if (!class)
			return "there is no memory";
		class->joules = joules;
	}
	return NULL;
}

static const char *restore_from(int fd, const char *path, struct meter *meter)
{
	struct conf_error ignored;
	char *text = text_file_read(fd, path, STATE_FILE_MAX_BYTES, &ignored);
	json_object *root = text ? json_tokener_parse(text) : NULL;
	const char *fault = restore_totals(root, meter);

	json_object_put(root);
	free(text);
	return fault;
}

void state_json_restore(const char *path, struct meter *meter)
{
	const int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	char aside[PATH_MAX + 8];

	if (fd < 0 && errno == ENOENT)
		return;

	const char *fault = fd < 0 ? strerror(errno) : restore_from(fd, path, meter);

	if (fd >= 0)
		close(fd);
	if (!fault)
		return;
	meter_clear(meter);
	snprintf(aside, sizeof(aside), "%s.unread", path);
	error(LOG_PREFIX "cannot read %s: %s; energy totals start again from zero%s", path, fault,
	      rename(path, aside) == 0 ? ", and the file is kept with the ending .unread" : "");
}
