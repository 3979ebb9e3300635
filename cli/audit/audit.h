/* audit.h - the checks that `senergy check` makes beyond reading energy.conf */

#ifndef CLI_AUDIT_AUDIT_H
#define CLI_AUDIT_AUDIT_H

#include "cli/audit/findings.h"
#include "cli/live/site.h"
#include "conf/energy_conf.h"

/* Compares the file's nodes with those of a site whose controller answered. */
void audit_nodes(struct findings *findings, const struct site *site,
                 const struct energy_conf *conf);

/* Checks slurm.conf and the plugin's files, and that a controller that answered runs on them. */
void audit_installation(struct findings *findings, const struct site *site);

/* Whether these settings load the plugin, by either slot. */
bool audit_finds_plugin_loaded(const slurm_conf_t *settings);

#endif
