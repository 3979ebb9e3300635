/* sacct_header.h - learning which columns sacct's output has */

#ifndef CLI_TRACE_SACCT_HEADER_H
#define CLI_TRACE_SACCT_HEADER_H

#include "cli/trace/sacct_row.h"
#include "conf/refusal.h"

/* Whether the line is a header: it names at least two of the columns that are read. */
bool header_read(struct layout *layout, struct span line);

/* Refuses a header that lacks what a replay needs. */
bool header_check(const struct layout *layout, struct place place, struct conf_error *error);

/* Finds and checks the header near the top of `text`, and warns of names that are not sacct's.
 * Failing that it says what the text seems to be.
 */
bool header_find(struct layout *layout, const char *text, const char *file, struct span *header,
                 struct conf_error *error);

/* The same from a list of names, for `text` that has no header. */
bool header_from_list(struct layout *layout, const char *list, const char *text, const char *file,
                      struct conf_error *error);

/* The line that starts at `at`, and the start of the one after it. */
static inline struct span line_at(const char *at)
{
	return (struct span){ at, (size_t)(strchrnul(at, '\n') - at) };
}

static inline const char *line_after(struct span line)
{
	return line.start + line.length + (line.start[line.length] == '\n');
}

#endif
