/* calendar.c - dates and times of day, as seconds since 1970 UTC */

#include "cli/trace/calendar.h"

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

/* Each of these two returns the rest of the text, or NULL. */
static const char *read_date(const char *text, struct tm *parts)
{
	const char mark = text[strspn(text, "0123456789")];
	const char *format = mark == '.' ? "%d.%m.%Y" : mark == '/' ? "%Y/%m/%d" : "%Y-%m-%d";
	const char *rest = strptime(text, format, parts);

	return rest && parts->tm_year >= 70 && parts->tm_year <= LAST_YEAR - 1900 ? rest : NULL;
}

static const char *read_clock(const char *text, struct tm *parts)
{
	const char *rest = *text == 'T' || *text == ' ' ? strptime(text + 1, "%H:%M", parts) : NULL;

	if (rest && *rest == ':')
		rest = strptime(rest, ":%S", parts);
	if (rest && (*rest == '.' || *rest == ','))
		rest += 1 + strspn(rest + 1, "0123456789");
	return rest;
}

bool calendar_parse(const char *text, bool needs_clock, double *seconds)
{
	struct tm parts = { 0 };
	const char *rest = read_date(text, &parts);

	if (rest && (*rest || needs_clock))
		rest = read_clock(rest, &parts);

	const bool has_zone = rest && *rest;

	if (has_zone)
		rest = strcmp(rest, " UTC") == 0 ? "" : strptime(rest, "%z", &parts);
	if (!rest || *rest)
		return false;

	const int month = parts.tm_mon;
	const long zone_seconds = parts.tm_gmtoff;
	const time_t wall = timegm(&parts);

	*seconds = has_zone ? (double)(wall - zone_seconds) : from_wall_clock(wall);
	return parts.tm_mon == month; /* timegm() takes 30 February for a day in March */
}

double calendar_from_day_number(double days)
{
	return from_wall_clock((time_t)round(fmax(days - DAY_NUMBER_OF_1970, 0) * DAY_SECONDS));
}

struct calendar_text calendar_format(double seconds)
{
	const time_t moment = (time_t)floor(seconds);
	struct calendar_text result = { "" };
	struct tm parts;

	if (localtime_r(&moment, &parts))
		strftime(result.text, sizeof(result.text), "%Y-%m-%dT%H:%M:%S", &parts);
	return result;
}
