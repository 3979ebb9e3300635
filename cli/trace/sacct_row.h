/* sacct_row.h - cutting sacct's output into fields, which it neither quotes nor escapes */

#ifndef CLI_TRACE_SACCT_ROW_H
#define CLI_TRACE_SACCT_ROW_H

#include "cli/trace/sacct_field.h"

enum {
	SACCT_MAX_COLUMNS = 256, /* `sacct --format=ALL` has about half as many */
	SACCT_MAX_FIELDS = 1024, /* in a row whose free text is full of separators */
};

struct layout {
	const struct sacct_column *columns[SACCT_MAX_COLUMNS];
	size_t column_count;
	char separator;
	bool has[ROLE_COUNT];
};

/* Reads a header or a list of names. Returns false if there are too many. */
bool layout_read(struct layout *layout, struct span names, char separator);

struct row {
	double values[ROLE_COUNT]; /* NAN where unknown */
	struct span texts[ROLE_COUNT];
	const char *fault;
	struct span faulty_text;
};

enum row_status {
	ROW_GOOD,
	ROW_SHORT, /* the rest of it may be on the next line */
	ROW_BAD,
};

/* Fields beyond the layout's number are given to its free-text columns, in such a way that
 * every other column can be read.
 */
enum row_status row_read(struct row *row, const struct layout *layout, struct span text);

#endif
