/* figure_table.h - the tables of a comparison as cells of text, for the terminal and the page */

#ifndef CLI_REPLAY_REPORT_FIGURE_TABLE_H
#define CLI_REPLAY_REPORT_FIGURE_TABLE_H

#include "cli/replay/compare/comparison.h"

enum {
	FIGURE_TABLE_MOST_COLUMNS = 12
};

/* The first column names each row, and the others hold figures. */
struct figure_table {
	const char *titles[FIGURE_TABLE_MOST_COLUMNS];
	size_t column_count;
	char **cells; /* row after row */
	size_t cell_count, cell_capacity;
	size_t marked_row; /* SIZE_MAX for none */
};

struct figure_table figure_table_of_policies(const struct comparison *comparison);
struct figure_table figure_table_of_sweep(const struct comparison *comparison);

/* The alternatives are numbered from 0, and the recommended one is marked. */
struct figure_table figure_table_of_advice(const struct comparison *comparison);

void figure_table_release(struct figure_table *table);

#endif
