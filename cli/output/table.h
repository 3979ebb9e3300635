/* table.h - aligned columns on standard output */

#ifndef CLI_OUTPUT_TABLE_H
#define CLI_OUTPUT_TABLE_H

#include "cli/output/message.h"

enum alignment {
	ALIGN_LEFT,
	ALIGN_RIGHT,
};

struct column {
	const char *title;
	enum alignment alignment;
};

struct table;

/* `columns` ends with one that has no title, and must outlive the table. */
struct table *table_create(const struct column *columns);

/* Fills the next cell; a full row starts another. Users' text is safe to pass. */
void table_add(struct table *table, const char *format, ...) PRINTF_LIKE(2);

/* Prints the titles and the rows, and frees the table. */
void table_finish(struct table *table);

#endif
