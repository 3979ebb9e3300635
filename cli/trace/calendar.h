/* calendar.h - dates and times of day, as seconds since 1970 UTC
 *
 * A time that names no zone is local, as sacct prints it, so $TZ applies.
 */

#ifndef CLI_TRACE_CALENDAR_H
#define CLI_TRACE_CALENDAR_H

#include <stdbool.h>

/* Reads 2024-05-31T12:00:00, also with a space for the T, with no seconds or a fraction of one, or
 * with a zone; and so too 2024/05/31 and 31.05.2024. Unless it `needs_clock`, a date alone is its
 * midnight.
 */
bool calendar_parse(const char *text, bool needs_clock, double *seconds);

/* From a spreadsheet's count of days since 30 December 1899. */
double calendar_from_day_number(double days);

struct calendar_text {
	char text[32];
};

/* Such as 2024-05-31T12:00:00. */
struct calendar_text calendar_format(double seconds);

#endif
