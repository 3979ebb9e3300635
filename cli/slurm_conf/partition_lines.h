/* partition_lines.h - the PartitionName lines of a slurm.conf */

#ifndef CLI_SLURM_CONF_PARTITION_LINES_H
#define CLI_SLURM_CONF_PARTITION_LINES_H

#include "cli/slurm_conf/node_lists.h"

/* Adds every partition that the statements define, once the nodes are all there. */
bool partition_lines_read(const struct statements *list, const struct node_lists *lists,
                          struct site_conf *conf, struct conf_error *error);

#endif
