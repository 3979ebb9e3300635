/* state_json.h - the state file: the overview for `senergy status`, with the totals */

#ifndef PLUGIN_REPORT_STATE_JSON_H
#define PLUGIN_REPORT_STATE_JSON_H

#include "plugin/report/overview.h"

/* The file's text, for the caller to free. NULL without memory. */
char *state_json_format(const struct overview *overview);

/* How each of the meter's bills stands in the file. */
extern const struct bill_fields {
	const char *amount, *joules;
	double unit; /* of the amount, in the meter's own */
} bill_fields[SERIES_KINDS];

#endif
