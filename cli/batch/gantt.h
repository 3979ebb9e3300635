/* gantt.h - a plan's schedule as a chart in HTML */

#ifndef CLI_BATCH_GANTT_H
#define CLI_BATCH_GANTT_H

#include "cli/batch/proposal.h"

/* The style sheet that the chart needs. */
extern const char gantt_style[];

/* A row for each node and a bar for each job. Of a large plan it draws a sample, and says so. */
void gantt_print(const struct proposal *proposal, FILE *stream);

#endif
