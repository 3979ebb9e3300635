/* saved_history.c - energy_history.json: the price of waiting, run times and notes on holds */

#include "plugin/saved_history.h"

#include <inttypes.h>
#include <json.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "conf/objective.h"
#include "plugin/files/atomic_file.h"
#include "plugin/slurm/clock.h"

static const char FILE_NAME[] = "energy_history.json";

/* A large history is written more seldom. */
static const double LEAST_INTERVAL_SECONDS = 2, MOST_BYTES_A_SECOND = 50000;

/* Fields may be added without raising it. */
enum {
	HISTORY_VERSION = 1
};

static void print_runtimes(FILE *out, const struct runtimes *runtimes)
{
	const char *separator = "";
	struct runtime_slot slot;

	for (size_t i = 0; runtimes && i < runtimes_slot_count(); i++) {
		if (!runtimes_get(runtimes, i, &slot))
			continue;
		fprintf(out, "%s\n{\"hash\": \"%016" PRIx64 "\", \"used\": %.9g, \"weight\": %.9g}",
		        separator, slot.hash, slot.used, slot.weight);
		separator = ",";
	}
}

static void print_notes(FILE *out, const struct hold_history *holds)
{
	for (size_t i = 0; i < holds->note_count; i++) {
		const struct hold_note *note = &holds->notes[i];

		fprintf(out,
		        "%s\n{\"job_id\": %" PRIu32 ", \"first_held_time\": %.3f, "
		        "\"held_since_time\": %.3f, \"held_seconds\": %.3f, "
		        "\"inherited_seconds\": %.3f, \"promised_count\": %" PRIu32 ", "
		        "\"awaited\": \"%s\", \"freed\": %s}",
		        i ? "," : "", note->job_id, note->first_held_seconds,
		        note->held_since_seconds, note->held_seconds, note->inherited_seconds,
		        note->promised_count, objective_name(note->awaited),
		        note->freed ? "true" : "false");
	}
}

/* NULL without memory. */
static char *format(const struct history *history)
{
	struct printout printout;

	if (!printout_open(&printout))
		return NULL;
	fprintf(printout.out,
	        "{\"version\": %d, \"price_doublings\": %.9g, \"job_count\": %.9g,\n\"runtimes\": "
	        "[",
	        HISTORY_VERSION, history->decider.price_doublings, history->decider.job_count);
	print_runtimes(printout.out, history->runtimes);
	fputs("],\n\"holds\": [", printout.out);
	print_notes(printout.out, &history->holds);
	fputs("]}\n", printout.out);
	return printout_close(&printout);
}

static double number_of(const json_object *object, const char *key)
{
	return json_object_get_double(json_object_object_get(object, key));
}

/* Whatever the file holds, this is from 0 to `most`. */
static double amount_of(const json_object *object, const char *key, double most)
{
	return fmin(fmax(number_of(object, key), 0), most);
}

static const char *text_of(const json_object *object, const char *key)
{
	const char *text = json_object_get_string(json_object_object_get(object, key));

	return text ? text : "";
}

static void restore_note(const json_object *saved, struct hold_history *holds)
{
	const double now_seconds = wall_seconds();
	struct hold_note note = {
		.job_id = (uint32_t)amount_of(saved, "job_id", UINT32_MAX),
		.first_held_seconds = amount_of(saved, "first_held_time", now_seconds),
		.held_since_seconds = amount_of(saved, "held_since_time", now_seconds),
		.held_seconds = amount_of(saved, "held_seconds", now_seconds),
		.inherited_seconds = amount_of(saved, "inherited_seconds", now_seconds),
		.promised_count = (uint32_t)amount_of(saved, "promised_count", UINT32_MAX),
		.freed = json_object_get_boolean(json_object_object_get(saved, "freed")),
	};

	objective_from_name(text_of(saved, "awaited"), &note.awaited);
	(void)hold_history_restore(holds, &note);
}

/* Returns what is wrong, or NULL. */
static const char *restore(const json_object *root, struct history *history)
{
	const json_object *runtimes = json_object_object_get(root, "runtimes");
	const json_object *holds = json_object_object_get(root, "holds");

	if (number_of(root, "version") > HISTORY_VERSION)
		return "it is from a later release";
	if (!json_object_is_type(runtimes, json_type_array) ||
	    !json_object_is_type(holds, json_type_array))
		return "it is damaged";
	if (!history->runtimes && !(history->runtimes = runtimes_create()))
		return "there is no memory";
	history->decider =
		(struct decider_memory){ .price_doublings = number_of(root, "price_doublings"),
		                         .job_count = number_of(root, "job_count") };
	for (size_t i = 0; i < json_object_array_length(runtimes); i++) {
		const json_object *slot = json_object_array_get_idx(runtimes, i);

		runtimes_put(
			history->runtimes,
			(struct runtime_slot){ .hash = strtoull(text_of(slot, "hash"), NULL, 16),
		                               .used = number_of(slot, "used"),
		                               .weight = number_of(slot, "weight") });
	}
	for (size_t i = 0; i < json_object_array_length(holds); i++)
		restore_note(json_object_array_get_idx(holds, i), &history->holds);
	return NULL;
}

void saved_history_restore(struct saved_history *saved, const char *state_path,
                           struct history *history)
{
	const char *name = strrchr(state_path, '/');
	struct stat status;

	snprintf(saved->path, sizeof(saved->path), "%.*s%s",
	         name ? (int)(name + 1 - state_path) : 0, state_path, FILE_NAME);
	if (stat(saved->path, &status) != 0)
		return;

	json_object *root = S_ISREG(status.st_mode) ? json_object_from_file(saved->path) : NULL;
	const char *fault = restore(root, history);

	json_object_put(root);
	if (fault)
		error(LOG_PREFIX "cannot read %s: %s; learning starts again%s", saved->path, fault,
		      atomic_file_set_aside(saved->path));
}

void saved_history_tick(struct saved_history *saved, const struct history *history)
{
	if (!file_writer_is_idle(&saved->writer) || !saved->outdated ||
	    steady_seconds() < saved->due_seconds)
		return;

	char *text = format(history);

	saved->due_seconds = steady_seconds() + LEAST_INTERVAL_SECONDS +
	                     (text ? (double)strlen(text) / MOST_BYTES_A_SECOND : 0);
	file_writer_put(&saved->writer, 0, saved->path, text, S_IRUSR | S_IWUSR);
	saved->outdated = !text || !file_writer_start(&saved->writer);
}

void saved_history_finish(struct saved_history *saved, const struct history *history)
{
	file_writer_wait(&saved->writer);
	file_writer_put(&saved->writer, 0, saved->path, format(history), S_IRUSR | S_IWUSR);
	file_writer_flush(&saved->writer);
}
