/* csv_row.h - splitting one row of CSV into fields, in place */

#ifndef CONF_CSV_ROW_H
#define CONF_CSV_ROW_H

#include "conf/refusal.h"

enum {
	CSV_MAX_FIELDS = 1024 /* in one row */
};

struct csv_row {
	char *at;    /* the next row */
	size_t line; /* on which that starts */
	char delimiter;
	struct place place; /* of the current row */
	char *fields[CSV_MAX_FIELDS];
	size_t field_count;
};

/* Fills `fields` from the row at `at`, trimmed and without the last empty ones, and moves on. */
bool csv_row_split(struct csv_row *row, struct conf_error *error);

/* Empties the next row if it is a comment, or the edge of a block copied out of Markdown. */
void csv_row_skip_remark(struct csv_row *row);

#endif
