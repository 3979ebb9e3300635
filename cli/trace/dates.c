/* dates.c - dates and times of day, as seconds since 1970 UTC */

#include "cli/trace/dates.h"

#include <math.h>
#include <string.h>
#include <time.h>

enum {
	DAY_SECONDS = 24 * 3600,
	DAY_NUMBER_OF_1970 = 25569,
	SLOT_SECONDS = 1800, /* clocks change only on the hour or the half hour */
	SLOT_COUNT = 256,
	LAST_YEAR = 2285,
};

/* `wall` is a local time, counted as if it were UTC. mktime() is too slow to ask for every one. */
static double from_wall_clock(time_t wall)
{
	static struct slot {
		time_t number, offset_seconds;
	} slots[SLOT_COUNT];
	const time_t number = wall / SLOT_SECONDS + 1;
	struct slot *slot = &slots[number % SLOT_COUNT];
	struct tm parts;

	if (slot->number != number) {
		gmtime_r(&wall, &parts);
		parts.tm_isdst = -1;
		*slot = (struct slot){ number, wall - mktime(&parts) };
	}
	return (double)(wall - slot->offset_seconds);
}

/* sacct's own spelling, which is also good for the years before 1980 that made-up logs have. */
static bool parse_standard(const char *text, double *seconds)
{
	struct tm parts = { 0 };
	const char *rest = date_is_iso(text) ? strptime(text, "%Y-%m-%dT%H:%M:%S", &parts) : NULL;
	const int month = parts.tm_mon;

	if (!rest || *rest || parts.tm_year < 70 || parts.tm_year > LAST_YEAR - 1900)
		return false;
	*seconds = from_wall_clock(timegm(&parts));
	return parts.tm_mon == month; /* timegm() takes 30 February for a day in March */
}

/* In 24-05-03 the year could be at either end. */
static bool has_short_year_and_dashes(const char *text)
{
	return strspn(text, "0123456789-") == strlen("24-05-03") && text[2] == '-';
}

bool date_parse_both_ways(const char *text, bool needs_clock, double seconds[DATE_ORDERS])
{
	struct row_time time;

	if (parse_standard(text, &seconds[DAY_FIRST])) {
		seconds[MONTH_FIRST] = seconds[DAY_FIRST];
		return true;
	}
	if (has_short_year_and_dashes(text) || !row_time_parse(text, &time) ||
	    (needs_clock && !time.has_clock))
		return false;
	for (enum date_order order = 0; order < DATE_ORDERS; order++) {
		if (time.seconds[order] == ROW_TIME_NONE)
			seconds[order] = NAN;
		else if (time.is_local)
			seconds[order] = from_wall_clock((time_t)time.seconds[order]);
		else
			seconds[order] = (double)time.seconds[order];
	}
	return true;
}

bool date_parse(const char *text, bool needs_clock, double *seconds)
{
	double both[DATE_ORDERS];

	if (!date_parse_both_ways(text, needs_clock, both))
		return false;
	*seconds = fmin(both[DAY_FIRST], both[MONTH_FIRST]);
	return *seconds == fmax(both[DAY_FIRST], both[MONTH_FIRST]);
}

double date_from_day_number(double days)
{
	return from_wall_clock((time_t)round(fmax(days - DAY_NUMBER_OF_1970, 0) * DAY_SECONDS));
}

struct date_text date_format(double seconds)
{
	const time_t moment = (time_t)floor(seconds);
	struct date_text result = { "" };
	struct tm parts;

	if (localtime_r(&moment, &parts))
		strftime(result.text, sizeof(result.text), "%Y-%m-%dT%H:%M:%S", &parts);
	return result;
}
