/* atomic_file.h - files that are never seen half written */

#ifndef PLUGIN_FILES_ATOMIC_FILE_H
#define PLUGIN_FILES_ATOMIC_FILE_H

#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

/* A file's text, printed into memory. */
struct printout {
	FILE *out;
	char *text;
	size_t size;
};

/* False without memory. */
bool printout_open(struct printout *printout);

/* Returns the text for the caller to free, or NULL if memory ran out on the way. */
char *printout_close(struct printout *printout);

/* Replaces the file at `path` with `text`, or leaves it as it was. Returns 0 or an errno.
 * Never call it under Slurm's locks.
 */
int atomic_file_replace(const char *path, const char *text, mode_t mode);

/* Renames a file that cannot be read, so that it is not written over. Returns what the message
 * about it should end with.
 */
const char *atomic_file_set_aside(const char *path);

#endif
