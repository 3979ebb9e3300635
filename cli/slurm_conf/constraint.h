/* constraint.h - the nodes that meet a job's --constraint */

#ifndef CLI_SLURM_CONF_CONSTRAINT_H
#define CLI_SLURM_CONF_CONSTRAINT_H

#include "cli/slurm_conf/site_conf.h"

enum constraint_reading {
	CONSTRAINT_EXACT, /* the job may have any of the nodes */
	/* It has brackets or counts, as in "[rack1|rack2]" or "big*2", so not every choice among
	 * the nodes would do.
	 */
	CONSTRAINT_LOOSENED,
	CONSTRAINT_INVALID,
};

/* Sets `nodes` to those that the job may be given; for "" that is all. */
enum constraint_reading constraint_nodes(const struct site_conf *conf, const char *constraint,
                                         struct nodeset *nodes);

#endif
