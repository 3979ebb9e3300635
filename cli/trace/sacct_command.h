/* sacct_command.h - asking sacct for the cluster's jobs */

#ifndef CLI_TRACE_SACCT_COMMAND_H
#define CLI_TRACE_SACCT_COMMAND_H

#include "cli/trace/trace.h"

/* Fills an empty trace with everyone's jobs between two moments, of which the second may be
 * INFINITY. Returns false after saying why it could not.
 */
bool sacct_command_read(struct trace *trace, double from_seconds, double to_seconds);

#endif
