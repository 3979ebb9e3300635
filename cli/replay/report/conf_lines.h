/* conf_lines.h - the lines that put an alternative into effect */

#ifndef CLI_REPLAY_REPORT_CONF_LINES_H
#define CLI_REPLAY_REPORT_CONF_LINES_H

#include "cli/replay/compare/advice.h"

/* Whole lines, for the caller to free; empty if the file stays as it is. */
char *slurm_conf_lines(const struct experiment *experiment, const struct alternative *alternative);
char *energy_conf_lines(const struct alternative *alternative);

/* A host list, for the caller to free; empty if no node is switched off. */
char *switched_off_names(const struct hardware *hardware, const struct alternative *alternative);

#endif
