/* state_json.h - the state file: a report for `senergy status`, and totals that survive a restart
 */

#ifndef PLUGIN_REPORT_STATE_JSON_H
#define PLUGIN_REPORT_STATE_JSON_H

#include "plugin/report/overview.h"

/* The file's text, for the caller to free. NULL without memory. */
char *state_json_format(const struct overview *overview);

/* Gives an empty meter the totals of the file at `path`, if there is one. A file that cannot be
 * read is logged and set aside as PATH.unread, so that nothing in it is lost.
 */
void state_json_restore(const char *path, struct meter *meter);

#endif
