/* settings.h - the keys of energy.conf, their types and their ranges */

#ifndef CONF_SETTINGS_H
#define CONF_SETTINGS_H

#include "conf/document.h"
#include "conf/stated.h"

/* Each of these returns false or NULL, and fills `error`, for a setting that is refused. */

/* Checks the top level, and returns the list `nodes`. */
const config_setting_t *settings_read_top(const struct document *document,
                                          struct conf_error *error);

/* Sets `policy` and `max_delay_stated`, from the group `policy` or the defaults. */
bool settings_read_policy(const struct document *document, struct energy_conf *conf,
                          struct conf_error *error);

/* Sets *path to `metrics_file`, from `policy` or the top level, or to NULL. */
bool settings_read_metrics_file(const struct document *document, const char **path,
                                struct conf_error *error);

/* Reads one entry of `nodes`, and returns its string `names`. */
const config_setting_t *settings_read_entry(const struct document *document,
                                            const config_setting_t *entry, struct node_class *class,
                                            struct conf_error *error);

#endif
