/* saved_totals.h - the totals of the last run, read back from the state file */

#ifndef PLUGIN_REPORT_SAVED_TOTALS_H
#define PLUGIN_REPORT_SAVED_TOTALS_H

#include "plugin/report/subject.h"

/* Gives empty totals those of the file at `path`, if there is one. A file that cannot be read is
 * logged and set aside as PATH.unread, so that nothing in it is lost.
 */
void saved_totals_restore(const char *path, struct totals *totals);

#endif
