/* sacct_field.c - times, counts and states, as sacct spells them */

#include "cli/trace/sacct_field.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "cli/trace/trace.h"
#include "conf/slurm_time.h"
#include "conf/utf8.h"

enum {
	LONGEST_VALUE = 63
};

static bool span_is(struct span span, const char *word)
{
	return strlen(word) == span.length && strncasecmp(span.start, word, span.length) == 0;
}

static bool span_is_one_of(struct span span, const char *const *words)
{
	while (*words && !span_is(span, *words))
		words++;
	return *words != NULL;
}

/* The part before the first of these characters. */
static struct span span_before(struct span span, const char *stops)
{
	size_t length = 0;

	while (length < span.length && !strchr(stops, span.start[length]))
		length++;
	return (struct span){ span.start, length };
}

struct span span_trim(struct span span)
{
	struct span trimmed = { NULL, 0 };

	for (size_t at = 0; at < span.length;) {
		const char *here = span.start + at;
		const size_t blank = isalnum((unsigned char)*here) ? 0
		                     : *here == '"'                ? 1
		                                                   : utf8_blank_length(here);

		at += blank ? blank : 1;
		if (blank)
			continue;
		if (!trimmed.start)
			trimmed.start = here;
		trimmed.length = (size_t)(here - trimmed.start) + 1;
	}
	return trimmed.start ? trimmed : (struct span){ span.start, 0 };
}

static bool is_unknown(struct span text, double *value)
{
	static const char *const words[] = { "", "Unknown", "None", "N/A", "INVALID", NULL };

	*value = NAN;
	return !(text.length && isdigit((unsigned char)*text.start)) && span_is_one_of(text, words);
}

/* Copies a value that starts with a digit, for the C library to read. */
static bool copy_numeral(struct span text, char copy[LONGEST_VALUE + 1])
{
	if (!text.length || text.length > LONGEST_VALUE || !isdigit((unsigned char)*text.start))
		return false;
	memcpy(copy, text.start, text.length);
	copy[text.length] = '\0';
	return true;
}

static bool read_seconds(struct span text, double *value)
{
	char copy[LONGEST_VALUE + 1], *end;

	if (is_unknown(text, value))
		return true;
	if (!copy_numeral(text, copy))
		return false;
	*value = strtod(copy, &end);
	return !*end && *value <= TRACE_MAX_SECONDS;
}

/* sacct shortens 1536 to 1.5K. */
static bool read_count(struct span text, double *value)
{
	const int suffix =
		text.length > 1 ? toupper((unsigned char)text.start[text.length - 1]) : 0;
	const double scale = suffix == 'K' ? 1024 : suffix == 'M' ? 1024 * 1024 : 1;

	text.length -= scale > 1;
	if (!read_seconds(text, value) || (scale == 1 && *value > floor(*value)))
		return false;
	*value = round(*value * scale);
	return !(*value > TRACE_MAX_CPUS);
}

/* "2024-05-01T12:00:00", with or without the T or a zone, or seconds since the epoch. */
static bool read_moment(struct span text, double *value)
{
	char copy[LONGEST_VALUE + 1];
	struct tm parts = { 0 };

	if (!copy_numeral(text, copy) || !strchr(copy, '-'))
		return read_seconds(text, value);

	const char *rest = strptime(copy, "%Y-%m-%d", &parts);

	if (!rest || (*rest != 'T' && *rest != ' '))
		return false;
	rest = strptime(rest + 1, "%H:%M", &parts);
	if (rest && *rest == ':')
		rest = strptime(rest, ":%S", &parts);
	if (rest && *rest == '.')
		rest += 1 + strspn(rest + 1, "0123456789");
	if (rest && *rest)
		rest = strptime(rest, "%z", &parts);

	const long zone_seconds = parts.tm_gmtoff;

	*value = (double)(timegm(&parts) - zone_seconds);
	return rest && !*rest && *value >= 0 && *value <= TRACE_MAX_SECONDS;
}

/* A bare number could be minutes or seconds, and sacct never prints one. */
static bool read_duration(struct span text, double *value)
{
	return is_unknown(text, value) ||
	       (memchr(text.start, ':', text.length) &&
	        slurm_time_parse(text.start, text.length, value) && *value <= TRACE_MAX_SECONDS);
}

static bool is_no_limit(struct span text, double *value)
{
	static const char *const words[] = { "UNLIMITED", "INFINITE", "Partition_Limit", NULL };

	*value = INFINITY;
	return span_is_one_of(text, words);
}

static bool read_limit(struct span text, double *value)
{
	return is_no_limit(text, value) || read_duration(text, value);
}

static bool read_limit_minutes(struct span text, double *value)
{
	if (!is_no_limit(text, value) && !read_seconds(text, value))
		return false;
	*value *= 60;
	return true;
}

/* 12, 12_3, 12_[4-9] and 12+0 are jobs; 12.batch and 12_3.0 are steps. */
static bool read_job_id(struct span text, double *value)
{
	*value = memchr(text.start, '.', text.length) != NULL;
	return text.length && isdigit((unsigned char)*text.start);
}

static bool read_state(struct span text, double *value)
{
	static const char *const unfinished[] = { "RUNNING", "R", "SUSPENDED", "S", NULL };

	*value = span_is_one_of(span_before(text, " +"), unfinished);
	return !text.length || isalpha((unsigned char)*text.start);
}

double sacct_tres_count(struct span list, const char *key)
{
	const size_t key_length = strlen(key);
	double count;

	for (size_t at = 0; at < list.length;) {
		const struct span item =
			span_before((struct span){ list.start + at, list.length - at }, ",");

		if (item.length > key_length && strncmp(item.start, key, key_length) == 0 &&
		    read_count((struct span){ item.start + key_length, item.length - key_length },
		               &count))
			return count;
		at += item.length + 1;
	}
	return NAN;
}

static bool read_tres(struct span text, double *value)
{
	*value = sacct_tres_count(text, "cpu=");
	return true;
}

#define MOMENT(name, role)                                                                         \
	{                                                                                          \
		name, role, read_moment, name " is not a time such as 2024-05-31T12:00:00"         \
	}
#define COUNT(name, role)                                                                          \
	{                                                                                          \
		name, role, read_count, name " is not a count"                                     \
	}
#define FREE_TEXT(name)                                                                            \
	{                                                                                          \
		name, ROLE_FREE_TEXT, NULL, NULL                                                   \
	}

static const struct sacct_column columns[] = {
	{ "JobID", ROLE_JOB_ID, read_job_id, "JobID is not a job's id" },
	{ "JobIDRaw", ROLE_JOB_ID, read_job_id, "JobIDRaw is not a job's id" },
	{ "User", ROLE_USER, NULL, NULL },
	{ "UID", ROLE_USER, NULL, NULL },
	{ "State", ROLE_STATE, read_state, "State is not a job's state" },
	MOMENT("Submit", ROLE_SUBMIT),
	MOMENT("Eligible", ROLE_ELIGIBLE),
	MOMENT("Start", ROLE_START),
	MOMENT("End", ROLE_END),
	{ "Elapsed", ROLE_ELAPSED, read_duration, "Elapsed is not a duration such as 1-02:30:00" },
	{ "ElapsedRaw", ROLE_ELAPSED, read_seconds, "ElapsedRaw is not a number of seconds" },
	{ "Timelimit", ROLE_LIMIT, read_limit, "Timelimit is not a duration such as 1-02:30:00" },
	{ "TimelimitRaw", ROLE_LIMIT, read_limit_minutes,
	  "TimelimitRaw is not a number of minutes" },
	COUNT("NCPUS", ROLE_ALLOCATED_CPUS),
	COUNT("AllocCPUS", ROLE_ALLOCATED_CPUS),
	COUNT("ReqCPUS", ROLE_REQUESTED_CPUS),
	COUNT("NNodes", ROLE_ALLOCATED_NODES),
	COUNT("AllocNodes", ROLE_ALLOCATED_NODES),
	COUNT("ReqNodes", ROLE_REQUESTED_NODES),
	{ "AllocTRES", ROLE_ALLOCATED_TRES, read_tres, NULL },
	{ "ReqTRES", ROLE_REQUESTED_TRES, read_tres, NULL },
	FREE_TEXT("JobName"),
	FREE_TEXT("Name"),
	FREE_TEXT("Comment"),
	FREE_TEXT("AdminComment"),
	FREE_TEXT("SystemComment"),
	FREE_TEXT("Constraints"),
	FREE_TEXT("Container"),
	FREE_TEXT("Extra"),
	FREE_TEXT("Licenses"),
	FREE_TEXT("StdErr"),
	FREE_TEXT("StdIn"),
	FREE_TEXT("StdOut"),
	FREE_TEXT("SubmitLine"),
	FREE_TEXT("WCKey"),
	FREE_TEXT("WorkDir"),
};

const struct sacct_column *sacct_column_named(struct span name)
{
	static const struct sacct_column other = { "", ROLE_OTHER, NULL, NULL };

	name = span_before(span_trim(name), "%");
	for (size_t i = 0; i < sizeof(columns) / sizeof(*columns); i++) {
		if (span_is(name, columns[i].name))
			return &columns[i];
	}
	return &other;
}
