/* readings_file.h - a site's own power readings, in a CSV file */

#ifndef CLI_CALIBRATION_READINGS_FILE_H
#define CLI_CALIBRATION_READINGS_FILE_H

#include "cli/calibration/readings.h"
#include "conf/refusal.h"

/* Adds the rows of node, busy_cpus, watts and perhaps busy_gpus. A few that cannot be read are left
 * out with a warning, and more than a tenth refuse the file. `owner` is what knows the nodes and
 * their sizes, for messages: "the cluster" or "energy.conf".
 */
bool readings_file_read(struct readings *readings, const char *path, const char *owner,
                        struct conf_error *error);

#endif
