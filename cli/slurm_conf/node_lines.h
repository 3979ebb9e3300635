/* node_lines.h - the NodeName and DownNodes lines of a slurm.conf */

#ifndef CLI_SLURM_CONF_NODE_LINES_H
#define CLI_SLURM_CONF_NODE_LINES_H

#include "cli/slurm_conf/site_conf.h"
#include "cli/slurm_conf/statement.h"

/* Adds every node that the statements define. */
bool node_lines_read(const struct statements *list, struct site_conf *conf,
                     struct conf_error *error);

#endif
