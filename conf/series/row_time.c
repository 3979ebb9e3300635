/* row_time.c - the time of a row, in any of the usual spellings */

#include "conf/series/row_time.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "conf/number.h"
#include "conf/series/clock_rule.h"
#include "conf/series/epoch_day.h"
#include "conf/utf8.h"

enum {
	FIRST_YEAR = 1980,
	LAST_YEAR = 2099,
};

static const char digits[] = "0123456789";

static const char *const month_names[] = { "january",   "february", "march",    "april",
	                                   "may",       "june",     "july",     "august",
	                                   "september", "october",  "november", "december" };

static const struct {
	const char *name;
	int hours;
} zone_letters[] = {
	{ "Z", 0 },    { "UTC", 0 },  { "GMT", 0 },  { "WET", 0 },  { "WEST", 1 }, { "BST", 1 },
	{ "CET", 1 },  { "MEZ", 1 },  { "CEST", 2 }, { "MESZ", 2 }, { "EET", 2 },  { "EEST", 3 },
	{ "EST", -5 }, { "EDT", -4 }, { "PST", -8 }, { "PDT", -7 },
};

/* One of the three parts of a date. */
struct part {
	int number;
	size_t digit_count; /* 0 for a month's name */
};

static void skip_blanks(const char **text)
{
	for (size_t length; (length = utf8_blank_length(*text));)
		*text += length;
}

static bool take(const char **text, const char *marks)
{
	const bool found = **text && strchr(marks, **text);

	*text += found;
	return found;
}

static bool take_word(const char **text, const char *word)
{
	const size_t length = strlen(word);
	const bool found =
		strncasecmp(*text, word, length) == 0 && !isalpha((unsigned char)(*text)[length]);

	*text += found ? length : 0;
	return found;
}

/* Takes `most` digits, or as many as there are. Returns how many. */
static size_t take_digits(const char **text, size_t most, int *number)
{
	size_t count = 0;

	for (*number = 0; count < most && isdigit((unsigned char)**text); count++, ++*text)
		*number = 10 * *number + (**text - '0');
	return count;
}

static bool take_part(const char **text, struct part *part)
{
	size_t length = 0;

	part->digit_count = take_digits(text, 4, &part->number);
	if (part->digit_count)
		return !isdigit((unsigned char)**text);
	while (isalpha((unsigned char)(*text)[length]))
		length++;
	for (part->number = 1; part->number <= 12 && length >= 3; part->number++) {
		if (strncasecmp(*text, month_names[part->number - 1], length) == 0) {
			*text += length;
			return true;
		}
	}
	return false;
}

static bool take_separator(const char **text)
{
	const char *start = *text;

	take(text, "-./,");
	skip_blanks(text);
	return *text > start;
}

static int64_t midnight_seconds(struct part year, struct part month, struct part day)
{
	const int century = year.digit_count != 2 ? 0 : year.number < 80 ? 2000 : 1900;
	const int full_year = century + year.number;

	if (full_year < FIRST_YEAR || full_year > LAST_YEAR || month.number < 1 ||
	    month.number > 12 || day.number < 1 || !day.digit_count)
		return ROW_TIME_NONE;

	const int64_t days = epoch_day_of(full_year, month.number, day.number);

	if (day.number > 28 && days >= epoch_day_of(full_year, month.number + 1, 1))
		return ROW_TIME_NONE;
	return days * SECONDS_A_DAY;
}

static void set_seconds(struct row_time *time, int64_t seconds)
{
	time->seconds[DAY_FIRST] = time->seconds[MONTH_FIRST] = seconds;
}

static void add_seconds(struct row_time *time, int seconds)
{
	for (enum date_order order = 0; order < DATE_ORDERS; order++) {
		if (time->seconds[order] != ROW_TIME_NONE)
			time->seconds[order] += seconds;
	}
}

/* 20240131, alone or before 1200 or 120000. */
static void take_compact_date(const char **text, struct row_time *time)
{
	struct part parts[3];

	for (size_t i = 0; i < 3; i++)
		parts[i].digit_count = take_digits(text, i ? 2 : 4, &parts[i].number);
	set_seconds(time, midnight_seconds(parts[0], parts[1], parts[2]));
}

static void take_date(const char **text, struct row_time *time)
{
	const size_t leading_digits = strspn(*text, digits);
	const bool dotted = (*text)[leading_digits] == '.';
	struct part first, second, third;

	if (leading_digits == 8 || leading_digits == 12 || leading_digits == 14) {
		take_compact_date(text, time);
	} else if (!take_part(text, &first) || !take_separator(text) || !take_part(text, &second) ||
	           !take_separator(text) || !take_part(text, &third)) {
		set_seconds(time, ROW_TIME_NONE);
	} else if (first.digit_count == 4) {
		set_seconds(time, midnight_seconds(first, second, third));
	} else if (!first.digit_count) {
		set_seconds(time, midnight_seconds(third, first, second));
	} else {
		set_seconds(time, midnight_seconds(third, second, first));
		if (!dotted && second.digit_count)
			time->seconds[MONTH_FIRST] = midnight_seconds(third, first, second);
	}
}

static bool take_clock(const char **text, struct row_time *time)
{
	int hours, minutes, seconds = 0;

	if (!take_digits(text, 2, &hours))
		return false;
	take(text, ":.");
	if (take_digits(text, 2, &minutes) != 2)
		return false;
	if ((take(text, ":") || isdigit((unsigned char)**text)) &&
	    take_digits(text, 2, &seconds) != 2)
		return false;
	if (take(text, ".,"))
		*text += strspn(*text, digits);
	skip_blanks(text);

	const bool morning = take_word(text, "AM"), afternoon = !morning && take_word(text, "PM");

	if ((morning || afternoon) && hours <= 12)
		hours = hours % 12 + (afternoon ? 12 : 0);
	add_seconds(time, hours * SECONDS_AN_HOUR + minutes * 60 + seconds);
	time->has_clock = true;
	return minutes < 60 && seconds < 60 && (hours < 24 || (hours == 24 && !minutes));
}

/* Letters, an offset, or both as in "UTC+1". There may be none. */
static bool take_zone(const char **text, struct row_time *time)
{
	int offset = 0;

	skip_blanks(text);
	take(text, "(");
	for (size_t i = 0; i < sizeof(zone_letters) / sizeof(*zone_letters); i++) {
		if (time->is_local && take_word(text, zone_letters[i].name)) {
			offset = zone_letters[i].hours * SECONDS_AN_HOUR;
			time->is_local = false;
		}
	}
	if ((**text == '+' || **text == '-') && isdigit((unsigned char)(*text)[1])) {
		if (!clock_rule_take_seconds(text, &offset))
			return false;
		time->is_local = false;
	}
	take(text, ")");
	add_seconds(time, -offset);
	return abs(offset) <= 14 * SECONDS_AN_HOUR;
}

static bool is_at_end(const char *text)
{
	skip_blanks(&text);
	return !*text || *text == '/' || strncmp(text, "- ", 2) == 0;
}

bool row_time_add_clock(const char *text, struct row_time *time)
{
	return take_clock(&text, time) && take_zone(&text, time) && is_at_end(text);
}

static bool parse_epoch(const char *text, struct row_time *time)
{
	static const double earliest_seconds = 4e8, latest_seconds = 4e9;
	double seconds;

	if (number_parse(text, false, &seconds) != NUMBER_READ)
		return false;
	if (seconds >= 1e3 * earliest_seconds)
		seconds /= 1e3;
	if (seconds < earliest_seconds || seconds > latest_seconds)
		return false;
	*time = (struct row_time){ .has_clock = true };
	set_seconds(time, llround(seconds));
	return true;
}

bool row_time_parse(const char *text, struct row_time *time)
{
	if (parse_epoch(text, time))
		return true;
	*time = (struct row_time){ .is_local = true };
	take_date(&text, time);
	if (time->seconds[DAY_FIRST] == ROW_TIME_NONE &&
	    time->seconds[MONTH_FIRST] == ROW_TIME_NONE)
		return false;
	if (is_at_end(text))
		return true;
	take(&text, "Tt_,");
	skip_blanks(&text);
	return row_time_add_clock(text, time);
}

bool row_time_parse_day_number(const char *text, struct row_time *time)
{
	static const double epoch_day = 25569, earliest_day = 30000, latest_day = 70000;
	double day;

	if (number_parse(text, false, &day) != NUMBER_READ || day < earliest_day ||
	    day > latest_day)
		return false;
	*time = (struct row_time){ .is_local = true, .has_clock = day != floor(day) };
	set_seconds(time, 60 * llround((day - epoch_day) * SECONDS_A_DAY / 60));
	return true;
}
