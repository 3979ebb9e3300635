/* tariff.c - `tariff`: prices that repeat each day or week */

#include "conf/keys/tariff.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

const char *const tariff_day_names[7] = { "Monday", "Tuesday",  "Wednesday", "Thursday",
	                                  "Friday", "Saturday", "Sunday" };

static const struct number_key price_key = { "price", -1e6, 1e6, .required = true };

/* A day is known by its first two letters or more. */
static bool take_day(const char **text, unsigned *day)
{
	const char *name = *text + strspn(*text, " ");
	const size_t length = strcspn(name, " ,-");

	*text = name + length + strspn(name + length, " ");
	for (*day = 0; *day < 7 && length >= 2; ++*day) {
		if (strncasecmp(name, tariff_day_names[*day], length) == 0)
			return true;
	}
	return false;
}

static bool parse_days(const char *text, unsigned *days)
{
	for (*days = 0;; text++) {
		unsigned first, last;

		if (!take_day(&text, &first))
			return false;
		last = first;
		if (*text == '-') {
			text++;
			if (!take_day(&text, &last))
				return false;
		}
		for (*days |= 1U << last; first != last; first = (first + 1) % 7)
			*days |= 1U << first;
		if (*text != ',')
			return !*text;
	}
}

static bool read_days(const struct group *entry, unsigned *days)
{
	const char *text = group_text(entry, "days");

	return !group_setting(entry, "days") || (text && parse_days(text, days)) ||
	       refuse(entry->error, group_place(entry, "days"),
	              "days must be in quotes, as in \"Mon-Fri\" or \"Sat,Sun\"");
}

static bool parse_clock(const char *text, unsigned *minute)
{
	const size_t hour_digits = strspn(text, "0123456789");
	const char *rest = text + hour_digits;
	unsigned hours = 0;

	if (hour_digits < 1 || hour_digits > 2 || rest[0] != ':' || rest[1] < '0' ||
	    rest[1] > '5' || !isdigit((unsigned char)rest[2]) || rest[3])
		return false;
	for (; text < rest; text++)
		hours = 10 * hours + (unsigned)(*text - '0');
	*minute = 60 * hours + 10 * (unsigned)(rest[1] - '0') + (unsigned)(rest[2] - '0');
	return *minute <= MINUTES_A_DAY;
}

static bool read_clock(const struct group *entry, const char *key, unsigned *minute)
{
	const char *text = group_text(entry, key);

	return !group_setting(entry, key) || (text && parse_clock(text, minute)) ||
	       refuse(entry->error, group_place(entry, key),
	              "%s must be a time of day in quotes, from \"00:00\" to \"24:00\"", key);
}

bool tariff_read_period(const struct group *entry, struct tariff_period *period)
{
	*period = (struct tariff_period){ .days = EVERY_DAY, .to_minute = MINUTES_A_DAY };
	if (!group_check(entry, SECTION_PERIOD) || !read_days(entry, &period->days) ||
	    !read_clock(entry, "from", &period->from_minute) ||
	    !read_clock(entry, "to", &period->to_minute) ||
	    !group_read_number(entry, &price_key, &period->price))
		return false;
	return period->from_minute < MINUTES_A_DAY ||
	       refuse(entry->error, group_place(entry, "from"),
	              "from must be before \"24:00\"; midnight is \"00:00\"");
}

static bool covers(const struct tariff_period *period, unsigned day, unsigned minute)
{
	const bool today = period->days >> day & 1, yesterday = period->days >> (day + 6) % 7 & 1;

	if (period->from_minute < period->to_minute)
		return today && minute >= period->from_minute && minute < period->to_minute;
	return (today && minute >= period->from_minute) ||
	       (yesterday && minute < period->to_minute);
}

const struct tariff_period *tariff_period_at(const struct tariff *tariff, unsigned minute)
{
	for (size_t i = 0; i < tariff->period_count; i++) {
		if (covers(&tariff->periods[i], minute / MINUTES_A_DAY, minute % MINUTES_A_DAY))
			return &tariff->periods[i];
	}
	return NULL;
}

bool tariff_check(const struct group *policy, const struct tariff *tariff)
{
	for (unsigned minute = 0; minute < 7 * MINUTES_A_DAY; minute++) {
		if (!tariff_period_at(tariff, minute))
			return refuse(policy->error, group_place(policy, "tariff"),
			              "tariff has no price for %s at %02u:%02u; end it with "
			              "{ price = ...; } for all other times",
			              tariff_day_names[minute / MINUTES_A_DAY],
			              minute % MINUTES_A_DAY / 60, minute % 60);
	}
	return true;
}
