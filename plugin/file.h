/* file.h - files that are never seen half written */

#ifndef PLUGIN_FILE_H
#define PLUGIN_FILE_H

#include <sys/types.h>

/* Replaces the file at `path` with `text`, or leaves it as it was. Returns 0 or an errno.
 * Never call it under Slurm's locks.
 */
int file_replace(const char *path, const char *text, mode_t mode);

#endif
