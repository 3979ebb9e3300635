/* repeats.h - jobs that a log lists more than once, as joined dumps do */

#ifndef CLI_TRACE_REPEATS_H
#define CLI_TRACE_REPEATS_H

#include "cli/trace/trace.h"

/* Leaves one of each job, by submit time and then in the log's order. */
void repeats_merge_and_sort(struct trace *trace);

#endif
