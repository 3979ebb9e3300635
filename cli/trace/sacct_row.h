/* sacct_row.h - cutting sacct's output into fields, which it neither quotes nor escapes */

#ifndef CLI_TRACE_SACCT_ROW_H
#define CLI_TRACE_SACCT_ROW_H

#include "cli/trace/sacct_column.h"
#include "conf/name_table.h"

enum {
	SACCT_MAX_COLUMNS = 256, /* `sacct --format=ALL` has about half as many */
	SACCT_MAX_FIELDS = 1024, /* in a row whose free text is full of separators */
};

struct layout {
	const struct sacct_column *columns[SACCT_MAX_COLUMNS];
	size_t column_count;
	char separator;
	bool ends_with_separator; /* as each line of `sacct -p` does */
	bool has[ROLE_COUNT];
	const struct name_table *known_names; /* the partitions and the like so far; may be NULL */
};

/* Returns the number of fields, or more than `most` if they do not fit. */
size_t row_split(struct span text, char separator, struct span *fields, size_t most);

struct row {
	struct sacct_record record;
	/* Why it is not good: the text is not of the column's kind, or else `fault`. */
	const struct sacct_column *faulty_column;
	const char *fault;
	struct span faulty_text;
};

enum row_status {
	ROW_GOOD,
	ROW_SHORT, /* the rest of it may be on the next line */
	ROW_BAD,
};

/* Fields beyond the layout's number are given to the columns that may hold the separator, in such
 * a way that every column can be read, and if possible so that its names are known ones.
 */
enum row_status row_read(struct row *row, const struct layout *layout, struct span text);

#endif
