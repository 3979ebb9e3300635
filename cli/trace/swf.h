/* swf.h - the Standard Workload Format of the Parallel Workloads Archive */

#ifndef CLI_TRACE_SWF_H
#define CLI_TRACE_SWF_H

#include "cli/trace/trace.h"

/* Whether the text opens with its comments, or has one of its rows near the top. */
bool swf_recognise(const char *text);

bool swf_parse(struct trace *trace, char *text, struct conf_error *error);

#endif
