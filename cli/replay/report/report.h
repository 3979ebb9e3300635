/* report.h - a comparison, for a terminal, a program or a manager */

#ifndef CLI_REPLAY_REPORT_REPORT_H
#define CLI_REPLAY_REPORT_REPORT_H

#include <stdio.h>

#include "cli/output/figures.h"
#include "cli/replay/compare/comparison.h"

/* To standard output. */
void report_text(const struct comparison *comparison);
void report_json(const struct comparison *comparison);

/* One page that needs no other file, no network and no script. */
void report_html(const struct comparison *comparison, FILE *stream);

#endif
