/* csv_row.h - splitting one row of CSV into fields, in place */

#ifndef CLI_INPUT_CSV_ROW_H
#define CLI_INPUT_CSV_ROW_H

#include "cli/input/csv.h"

/* Fills `fields` from the row at `at`, without its last empty ones, and moves on to the next. */
bool csv_row_split(struct csv *csv, struct conf_error *error);

#endif
