/* clock_rule.c - when clocks change each year, written as "CET-1CEST,M3.5.0,M10.5.0/3" */

#include "conf/series/clock_rule.h"

#include <ctype.h>
#include <string.h>

#include "conf/series/epoch_day.h"

static bool take(const char **text, char mark)
{
	const bool found = **text == mark;

	*text += found;
	return found;
}

static bool take_number(const char **text, size_t most_digits, int *number)
{
	const char *start = *text;

	for (*number = 0; isdigit((unsigned char)**text) && *text < start + most_digits; ++*text)
		*number = 10 * *number + (**text - '0');
	return *text > start;
}

bool clock_rule_take_seconds(const char **text, int *seconds)
{
	const int sign = !take(text, '+') && take(text, '-') ? -1 : 1;
	int hours, minutes = 0, rest = 0;

	if (!take_number(text, 2, &hours))
		return false;
	if ((take(text, ':') || isdigit((unsigned char)**text)) && !take_number(text, 2, &minutes))
		return false;
	if (take(text, ':') && !take_number(text, 2, &rest))
		return false;
	*seconds = sign * (hours * SECONDS_AN_HOUR + minutes * 60 + rest);
	return minutes < 60;
}

static bool take_name(const char **text)
{
	const char *start = *text;

	if (take(text, '<')) {
		*text = strchrnul(*text, '>');
		return take(text, '>');
	}
	while (isalpha((unsigned char)**text))
		++*text;
	return *text > start;
}

/* POSIX counts west. */
static bool take_offset(const char **text, int *offset)
{
	int west_seconds;

	if (!clock_rule_take_seconds(text, &west_seconds))
		return false;
	*offset = -west_seconds;
	return true;
}

static bool take_change(const char **text, struct clock_change *change)
{
	change->local_seconds = 2 * SECONDS_AN_HOUR;
	return take(text, ',') && take(text, 'M') && take_number(text, 2, &change->month) &&
	       take(text, '.') && take_number(text, 1, &change->week) && take(text, '.') &&
	       take_number(text, 1, &change->weekday_from_sunday) &&
	       (!take(text, '/') || clock_rule_take_seconds(text, &change->local_seconds));
}

bool clock_rule_parse(const char *text, struct clock_rule *rule)
{
	*rule = (struct clock_rule){ 0 };
	if (!take_name(&text) || !take_offset(&text, &rule->winter_offset))
		return false;
	if (!take_name(&text))
		return true;
	rule->summer_offset = rule->winter_offset + SECONDS_AN_HOUR;
	return (*text == ',' || take_offset(&text, &rule->summer_offset)) &&
	       take_change(&text, &rule->to_summer) && take_change(&text, &rule->to_winter);
}

static int64_t change_seconds(const struct clock_change *change, int year, int offset_before)
{
	const int64_t first = epoch_day_of(year, change->month, 1);
	const int days = (change->weekday_from_sunday + 13 - epoch_weekday(first)) % 7 +
	                 7 * (change->week - 1);
	const bool too_late = first + days >= epoch_day_of(year, change->month + 1, 1);

	return (first + days - (too_late ? 7 : 0)) * SECONDS_A_DAY + change->local_seconds -
	       offset_before;
}

int clock_rule_offset(const struct clock_rule *rule, int64_t seconds)
{
	struct tm date;

	if (!rule->to_summer.month || !gmtime_r(&(time_t){ seconds }, &date))
		return rule->winter_offset;

	const int year = date.tm_year + 1900;
	const int64_t begin = change_seconds(&rule->to_summer, year, rule->winter_offset);
	const int64_t end = change_seconds(&rule->to_winter, year, rule->summer_offset);
	const bool is_summer =
		begin < end ? seconds >= begin && seconds < end : seconds >= begin || seconds < end;

	return is_summer ? rule->summer_offset : rule->winter_offset;
}
