/* sacct_times.c - what a dump's times mean, where one of them alone cannot say */

#include "cli/trace/sacct_times.h"

#include "cli/trace/dates.h"
#include "cli/trace/sacct_field.h"
#include "cli/trace/sacct_header.h"

enum {
	/* A spreadsheet's numbers for the days from 1995 to 2064. */
	FIRST_DAY_NUMBER = 35000,
	LAST_DAY_NUMBER = 60000,
	DIGITS_FOR_A_SECOND = 5, /* after the point of such a number */
	FIRST_PACKED_DATE = 19950101,
	LAST_PACKED_DATE = 20641231,
};

/* What the times so far leave open. */
struct evidence {
	struct span first_doubtful;
	bool is_bare_number;
	bool is_exact; /* a day number was given to the second */
};

static bool read_both_ways(struct span text, double seconds[DATE_ORDERS])
{
	char copy[SACCT_VALUE_BYTES];

	return span_copy(text, copy, sizeof(copy)) && date_parse_both_ways(copy, true, seconds);
}

static bool is_day_number(double number)
{
	return number >= FIRST_DAY_NUMBER && number <= LAST_DAY_NUMBER;
}

/* Returns true if this time settles the style. A bare number is a count of seconds, unless every
 * one in the dump looks like something else.
 */
static bool weigh(struct evidence *evidence, struct span text, double value, enum time_style *style)
{
	double seconds[DATE_ORDERS];

	if (sacct_is_bare_number(text)) {
		if (!is_day_number(value) &&
		    (value < FIRST_PACKED_DATE || value > LAST_PACKED_DATE))
			return true;
		evidence->is_bare_number = true;
		evidence->is_exact |=
			is_day_number(value) &&
			text.length > span_before(text, ".,").length + DIGITS_FOR_A_SECOND;
	} else if (!read_both_ways(text, seconds) || seconds[DAY_FIRST] == seconds[MONTH_FIRST]) {
		return date_is_iso(text.start);
	} else if (isnan(seconds[DAY_FIRST]) || isnan(seconds[MONTH_FIRST])) {
		*style = isnan(seconds[DAY_FIRST]) ? TIMES_MONTH_FIRST : TIMES_DAY_FIRST;
		return true;
	}
	if (!evidence->first_doubtful.length)
		evidence->first_doubtful = text;
	return false;
}

bool time_style_learn(const struct layout *layout, const char *text, struct place place,
                      enum time_style *style, struct conf_error *error)
{
	const enum role role = layout->has[ROLE_SUBMIT] ? ROLE_SUBMIT : ROLE_ELIGIBLE;
	struct evidence evidence = { 0 };
	struct layout next;
	struct row row;

	*style = TIMES_AS_READ;
	for (struct span line = line_at(text); *line.start; line = line_at(line_after(line))) {
		if (row_read(&row, layout, line) != ROW_GOOD) {
			if (header_read(&next, line))
				break;
		} else if (!isnan(row.record.values[role]) &&
		           weigh(&evidence, row.record.texts[role], row.record.values[role],
		                 style)) {
			return true;
		}
	}
	if (evidence.is_exact)
		*style = TIMES_DAY_NUMBERS;
	return evidence.is_exact || !evidence.first_doubtful.length ||
	       refuse(error, place,
	              "%s is \"%s\", %s; export the times as sacct prints them, such as "
	              "2024-05-31T12:00:00",
	              role == ROLE_SUBMIT ? "Submit" : "Eligible",
	              excerpt_of_span(evidence.first_doubtful.start, evidence.first_doubtful.length)
	                      .text,
	              evidence.is_bare_number
	                      ? "which looks like a date that has lost its exact time"
	                      : "and no row shows whether the day or the month comes first");
}

static bool settle(enum time_style style, struct span text, bool has_dates, double *value)
{
	double seconds[DATE_ORDERS];

	if (isnan(*value) || date_is_iso(text.start))
		return true;
	if (!sacct_is_bare_number(text)) {
		if (!read_both_ways(text, seconds))
			return false;
		*value = seconds[style == TIMES_MONTH_FIRST ? MONTH_FIRST : DAY_FIRST];
		return style == TIMES_DAY_FIRST || style == TIMES_MONTH_FIRST
		               ? !isnan(*value)
		               : seconds[DAY_FIRST] == seconds[MONTH_FIRST];
	}
	if (*value == 0 && has_dates) {
		*value = NAN; /* Slurm's own way to say "never" */
	} else if (style == TIMES_DAY_NUMBERS) {
		if (!is_day_number(*value))
			return false;
		*value = date_from_day_number(*value);
	}
	return true;
}

bool time_style_apply(enum time_style style, struct row *row)
{
	struct sacct_record *record = &row->record;
	const bool has_dates =
		style == TIMES_DAY_NUMBERS || record->values[ROLE_SUBMIT] > LAST_PACKED_DATE;

	for (enum role role = ROLE_SUBMIT; role <= ROLE_END; role++) {
		if (!settle(style, record->texts[role], has_dates, &record->values[role])) {
			row->faulty_column = NULL;
			row->fault = "a time is not written like those above it";
			row->faulty_text = record->texts[role];
			return false;
		}
	}
	return true;
}
