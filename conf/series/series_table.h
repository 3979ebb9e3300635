/* series_table.h - where the rows of a series file start, and which columns matter */

#ifndef CONF_SERIES_SERIES_TABLE_H
#define CONF_SERIES_SERIES_TABLE_H

#include "conf/csv_row.h"
#include "conf/series/row_time.h"

#define SERIES_NOT_A_TIME "\"%s\" is not a time such as 2024-01-31T12:00Z or 31.01.2024 12:00"

enum column_kind {
	COLUMN_OTHER,
	COLUMN_TIME,
	COLUMN_NUMBER, /* or empty, in the first rows */
};

/* All zero before series_table_open(). */
struct series_table {
	struct csv_row row;  /* at the first row of data */
	const char *title;   /* all that stands above the header */
	struct place header; /* or of the first row, if there is none */
	bool has_header;
	size_t column_count;
	struct column {
		char name[256];
		enum column_kind kind;
		bool has_number;
	} columns[CSV_MAX_FIELDS];
	size_t time_column;
	bool has_clock_column; /* the one after the time column, which then holds dates */
	bool has_day_numbers;
};

/* Works in `text`, which must outlive the table. */
bool series_table_open(struct series_table *table, char *text, const char *path,
                       struct conf_error *error);

/* Reads the time of the current row. */
bool series_table_time(const struct series_table *table, struct row_time *time);

/* Whether a cell is one of the ways of saying that there is no value. */
bool series_cell_is_empty(const char *cell);

#endif
