/* row_time.h - the time of a row, in any of the usual spellings */

#ifndef CONF_SERIES_ROW_TIME_H
#define CONF_SERIES_ROW_TIME_H

#include <stdbool.h>
#include <stdint.h>

/* For a date that does not exist when its numbers are taken in one order. */
#define ROW_TIME_NONE INT64_MIN

enum date_order {
	DAY_FIRST,
	MONTH_FIRST,
	DATE_ORDERS
};

struct row_time {
	/* Since the epoch, on the local clock if `is_local`. They differ for a date like
	 * 01/02/2024. */
	int64_t seconds[DATE_ORDERS];
	bool is_local;
	bool has_clock; /* and is not a date alone */
};

/* Reads 2024-01-31T12:00:00+01:00, 31.01.2024 12:00, Jan 31, 2024 1:00 PM, seconds or milliseconds
 * since the epoch, and the like. Of "FROM - TO" it reads the first.
 */
bool row_time_parse(const char *text, struct row_time *time);

/* The same for a spreadsheet's count of days, which looks like any other number. */
bool row_time_parse_day_number(const char *text, struct row_time *time);

/* Adds a time of day from a column of its own to a date. */
bool row_time_add_clock(const char *text, struct row_time *time);

#endif
