/* suspend_keys.h - which nodes Slurm suspends, and how soon */

#ifndef CLI_SLURM_CONF_SUSPEND_KEYS_H
#define CLI_SLURM_CONF_SUSPEND_KEYS_H

#include "cli/slurm_conf/node_lists.h"

/* The site's own keys. A text is NULL where it is not set. */
struct suspend_keys {
	const char *suspend_program, *resume_program;
	double suspend_after_seconds; /* INFINITY for never */
	const char *excepted_nodes, *excepted_partitions;
};

/* Gives each node its suspend_after_seconds, once the partitions are all there. */
void suspend_keys_apply(const struct suspend_keys *saving, const struct node_lists *lists,
                        struct site_conf *conf);

#endif
