/* text_file.h - a whole text file, however it was saved */

#ifndef CONF_TEXT_FILE_H
#define CONF_TEXT_FILE_H

#include "conf/refusal.h"

/* Reads `fd` to its end, and returns its text for the caller to free. UTF-16 and UTF-32 become
 * UTF-8, a byte-order mark goes, and every kind of line end becomes "\n". Returns NULL and fills
 * `error` for a file of more than `max_bytes`, or one that is not text.
 */
char *text_file_read(int fd, const char *path, size_t max_bytes, struct conf_error *error);

/* The same for a file that may be gzipped. The limit holds for its text as well. */
char *text_file_read_packed(int fd, const char *path, size_t max_bytes, struct conf_error *error);

#endif
