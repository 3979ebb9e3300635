/* saved_totals.c - the totals of the last run, read back from the state file */

#include "plugin/report/saved_totals.h"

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
#include "plugin/files/atomic_file.h"
#include "plugin/report/state_json.h"

static bool get_number(const json_object *object, const char *key, double *number)
{
	const json_object *value = json_object_object_get(object, key);

	*number = json_object_get_double(value);
	return (json_object_is_type(value, json_type_double) ||
	        json_object_is_type(value, json_type_int)) &&
	       isfinite(*number);
}

static bool get_amount(const json_object *object, const char *key, double *amount)
{
	return get_number(object, key, amount) && *amount >= 0;
}

static bool get_later_amount(const json_object *object, const char *key, double *amount)
{
	return !json_object_object_get(object, key) || get_amount(object, key, amount);
}

/* Earlier releases saved no holds and no bills, or holds without their joules. */
static bool restore_holds(const json_object *saved, struct hold_totals *holds)
{
	double job_count;

	if (!saved)
		return true;
	if (!get_amount(saved, "job_count", &job_count) || job_count > (double)INT64_MAX)
		return false;
	holds->job_count = (uint64_t)job_count;
	return get_amount(saved, "total_seconds", &holds->total_seconds) &&
	       get_amount(saved, "longest_seconds", &holds->longest_seconds) &&
	       get_later_amount(saved, "saved_joules", &holds->saved_joules) &&
	       get_later_amount(saved, "lost_joules", &holds->lost_joules);
}

static bool restore_bills(const json_object *root, struct meter *meter)
{
	for (enum series_kind kind = 0; kind < SERIES_KINDS; kind++) {
		const struct bill_fields *fields = &bill_fields[kind];
		struct meter_bill *bill = &meter->bills[kind];

		if (json_object_object_get(root, fields->amount) &&
		    (!get_number(root, fields->amount, &bill->amount) ||
		     !get_amount(root, fields->joules, &bill->joules)))
			return false;
		bill->amount *= fields->unit;
	}
	return true;
}

/* Returns what is wrong, or NULL. */
static const char *restore_totals(const json_object *root, struct totals *totals)
{
	struct meter *meter = &totals->meter;
	const json_object *classes = json_object_object_get(root, "classes");
	double version;

	if (get_amount(root, "version", &version) && version > STATE_FILE_VERSION)
		return "it is from a later release";
	if (version < 1 || !get_amount(root, "counted_since_time", &meter->since_seconds) ||
	    !json_object_is_type(classes, json_type_array) || !restore_bills(root, meter) ||
	    !restore_holds(json_object_object_get(root, "holds"), &totals->holds))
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

static const char *restore_from(int fd, const char *path, struct totals *totals)
{
	struct conf_error ignored;
	char *text = text_file_read(fd, path, STATE_FILE_MAX_BYTES, &ignored);
	json_object *root = text ? json_tokener_parse(text) : NULL;
	const char *fault = restore_totals(root, totals);

	json_object_put(root);
	free(text);
	return fault;
}

void saved_totals_restore(const char *path, struct totals *totals)
{
	const int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);

	if (fd < 0 && errno == ENOENT)
		return;

	const char *fault = fd < 0 ? strerror(errno) : restore_from(fd, path, totals);

	if (fd >= 0)
		close(fd);
	if (!fault)
		return;
	meter_clear(&totals->meter);
	*totals = (struct totals){ 0 };
	error(LOG_PREFIX "cannot read %s: %s; energy totals start again from zero%s", path, fault,
	      atomic_file_set_aside(path));
}
