/* trace_file.h - reading a job log, whatever its format */

#ifndef CLI_TRACE_TRACE_FILE_H
#define CLI_TRACE_TRACE_FILE_H

#include "cli/trace/trace.h"

/* Reads a stream, plain or gzipped, in any encoding. `columns` names the columns of sacct output
 * that has no header, or is NULL. Returns false and fills `error` if it is refused.
 */
bool trace_read(struct trace *trace, int fd, const char *columns, struct conf_error *error);

#endif
