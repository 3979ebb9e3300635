/* value_column.h - which column of a series file holds the values */

#ifndef CONF_SERIES_VALUE_COLUMN_H
#define CONF_SERIES_VALUE_COLUMN_H

#include "conf/series/series_table.h"
#include "core/model.h"

/* Finds the column that `choice` names, or with NULL the only one that can be meant. The refusal
 * lists the columns to choose from.
 */
bool value_column_find(const struct series_table *table, enum objective objective,
                       const char *choice, size_t *column, struct conf_error *error);

#endif
