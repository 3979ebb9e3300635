/* slurm_conf_file.h - a site as its slurm.conf describes it, for any release of Slurm */

#ifndef CLI_SLURM_CONF_SLURM_CONF_FILE_H
#define CLI_SLURM_CONF_SLURM_CONF_FILE_H

#include "cli/slurm_conf/site_conf.h"
#include "conf/refusal.h"

/* Fills an empty `conf` from the file and all that it includes. Keys that say nothing of the
 * description are passed over. Release `conf` whatever the result.
 */
bool slurm_conf_file_read(struct site_conf *conf, const char *path, struct conf_error *error);

#endif
