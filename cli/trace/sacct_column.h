/* sacct_column.h - sacct's columns, by their names */

#ifndef CLI_TRACE_SACCT_COLUMN_H
#define CLI_TRACE_SACCT_COLUMN_H

#include "cli/trace/sacct_record.h"

/* sacct neither quotes nor escapes, so a value that holds the separator fills several fields. */
enum column_extent {
	EXTENT_ONE_FIELD,
	EXTENT_ANY_TEXT,
	EXTENT_COMMA_LIST,
	EXTENT_TRES_LIST,
	EXTENT_CONSTRAINT, /* its terms are parted by bars and commas */
};

struct sacct_column {
	const char *name;
	enum role role;
	enum column_extent extent;
	bool (*read)(struct span text, double *value); /* NULL where any text will do */
	const char *kind;                              /* what a text that it refuses is not */
};

/* Stands for any column that is passed over. */
extern const struct sacct_column sacct_unread_column;

/* The column that sacct's --format takes the name for: the first that it is the start of. Case,
 * spaces, underscores and a "%WIDTH" are ignored. NULL if there is none.
 */
const struct sacct_column *sacct_column_named(struct span name, bool *is_whole_name);

/* The name of a column that is read and that `name` may be a slip for, or NULL. */
const char *sacct_column_suggest(struct span name);

#endif
