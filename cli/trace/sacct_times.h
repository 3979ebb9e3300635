/* sacct_times.h - what a dump's times mean, where one of them alone cannot say */

#ifndef CLI_TRACE_SACCT_TIMES_H
#define CLI_TRACE_SACCT_TIMES_H

#include "cli/trace/sacct_row.h"
#include "conf/refusal.h"

enum time_style {
	TIMES_AS_READ,
	TIMES_DAY_NUMBERS, /* a spreadsheet's */
	TIMES_DAY_FIRST,   /* 03/05/2024 is in May */
	TIMES_MONTH_FIRST,
};

/* Looks at the rows of `text` until their style is plain, or the next header comes. Refuses times
 * that stay ambiguous, or have lost their time of day.
 */
bool time_style_learn(const struct layout *layout, const char *text, struct place place,
                      enum time_style *style, struct conf_error *error);

/* Makes the row's times seconds since 1970. Returns false if one does not fit the style. */
bool time_style_apply(enum time_style style, struct row *row);

#endif
