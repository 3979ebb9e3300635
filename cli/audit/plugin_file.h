/* plugin_file.h - which Slurm a plugin was built for */

#ifndef CLI_AUDIT_PLUGIN_FILE_H
#define CLI_AUDIT_PLUGIN_FILE_H

#include <stdint.h>

/* The path of `name` in the first folder of a PluginDir that has it, for the caller to free;
 * or NULL.
 */
char *plugin_file_find(const char *plugin_dir, const char *name);

/* Its `plugin_version`, or 0 if it is not a Slurm plugin for this machine. The file is read and
 * not loaded, since it needs symbols that only slurmctld has.
 */
uint32_t plugin_file_version(const char *path);

#endif
