/* output_file.h - a file that appears whole or not at all */

#ifndef CLI_OUTPUT_OUTPUT_FILE_H
#define CLI_OUTPUT_OUTPUT_FILE_H

#include <stdbool.h>
#include <stdio.h>

struct output_file {
	FILE *stream;
	char *path;
	char *draft_path; /* NULL for a device or a pipe, which is written directly */
};

/* Each returns false after saying why. A file that was opened must be committed. */
bool output_file_open(struct output_file *file, const char *path);
bool output_file_commit(struct output_file *file);

/* Whether both paths name one file that exists: an output must not replace an input. */
bool same_file(const char *path, const char *other_path);

#endif
