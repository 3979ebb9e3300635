/* site_files.h - finding slurm.conf, and the energy.conf beside it */

#ifndef CLI_INPUT_SITE_FILES_H
#define CLI_INPUT_SITE_FILES_H

#include "cli/input/options.h"
#include "conf/energy_conf.h"

/* $SLURM_CONF if it is set, whether or not it exists; else the first of the usual places that
 * has one; else NULL.
 */
const char *slurm_conf_path(void);

/* The energy.conf in the folder of that file. The caller frees it. */
char *energy_conf_beside(const char *slurm_conf);

/* The file that -f names, else the one beside slurm.conf. The caller frees it. */
char *energy_conf_path(const struct common_options *options);

/* Reads that file. Returns NULL after saying why it was refused. */
struct energy_conf *energy_conf_load(const struct common_options *options);

/* The same, and it leaves the reason in `error` too. */
struct energy_conf *energy_conf_load_noting(const struct common_options *options,
                                            struct conf_error *error);

#endif
