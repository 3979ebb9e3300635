/* sacct_row.c - lining a row's fields up with its columns */

#include "cli/trace/sacct_row.h"

#include <math.h>
#include <string.h>

/* Trials allowed for one row, so that many free-text columns cannot make the search explode. */
enum {
	MOST_TRIALS = 4096
};

struct alignment {
	struct row *row;
	const struct layout *layout;
	struct span fields[SACCT_MAX_FIELDS];
	size_t field_count, trials;
};

/* Only a spreadsheet, which also changes the separator, puts fields in quotes. */
static size_t field_length(struct span text, char separator)
{
	const char *close = separator != '|' && text.length && *text.start == '"'
	                            ? memchr(text.start + 1, '"', text.length - 1)
	                            : NULL;
	const size_t skipped = close ? (size_t)(close - text.start) : 0;
	const char *end = memchr(text.start + skipped, separator, text.length - skipped);

	return end ? (size_t)(end - text.start) : text.length;
}

/* Returns the number of fields, or more than `most` if they do not fit. */
static size_t split(struct span text, char separator, struct span *fields, size_t most)
{
	for (size_t count = 0; count < most;) {
		const size_t length = field_length(text, separator);

		fields[count++] = (struct span){ text.start, length };
		if (length == text.length)
			return count;
		text = (struct span){ text.start + length + 1, text.length - length - 1 };
	}
	return most + 1;
}

bool layout_read(struct layout *layout, struct span names, char separator)
{
	struct span fields[SACCT_MAX_COLUMNS];
	size_t count = split(names, separator, fields, SACCT_MAX_COLUMNS);

	*layout = (struct layout){ .separator = separator };
	if (count > SACCT_MAX_COLUMNS)
		return false;
	while (count && !span_trim(fields[count - 1]).length)
		count--;
	layout->column_count = count;
	for (size_t i = 0; i < count; i++) {
		layout->columns[i] = sacct_column_named(fields[i]);
		layout->has[layout->columns[i]->role] = true;
	}
	return true;
}

static bool complain(struct row *row, const char *fault, struct span text)
{
	if (!row->fault) {
		row->fault = fault;
		row->faulty_text = text;
	}
	return false;
}

static bool read_field(struct row *row, const struct sacct_column *column, struct span field)
{
	if (column->role == ROLE_OTHER)
		return true;
	row->texts[column->role] = field = span_trim(field);
	return !column->read || column->read(field, &row->values[column->role]) ||
	       complain(row, column->fault, field);
}

/* Reads the columns from `column` on out of the fields from `field` on. */
static bool align(struct alignment *alignment, size_t column, size_t field)
{
	const struct layout *layout = alignment->layout;

	for (; column < layout->column_count; column++, field++) {
		if (layout->columns[column]->role == ROLE_FREE_TEXT)
			break;
		if (!read_field(alignment->row, layout->columns[column], alignment->fields[field]))
			return false;
	}

	const size_t surplus = alignment->field_count - field - (layout->column_count - column);

	if (column == layout->column_count) {
		/* `sacct -p` ends each row with a separator. */
		for (; field < alignment->field_count; field++) {
			if (span_trim(alignment->fields[field]).length)
				return complain(alignment->row, "more fields than columns, from",
				                alignment->fields[field]);
		}
		return true;
	}
	for (size_t taken = 0; taken <= surplus && alignment->trials++ < MOST_TRIALS; taken++) {
		if (align(alignment, column + 1, field + 1 + taken))
			return true;
	}
	return false;
}

enum row_status row_read(struct row *row, const struct layout *layout, struct span text)
{
	struct alignment alignment; /* too large to clear for each row */

	*row = (struct row){ 0 };
	for (size_t role = 0; role < ROLE_COUNT; role++)
		row->values[role] = NAN;
	alignment.row = row;
	alignment.layout = layout;
	alignment.trials = 0;
	alignment.field_count = split(text, layout->separator, alignment.fields, SACCT_MAX_FIELDS);
	if (alignment.field_count < layout->column_count) {
		complain(row, "fewer fields than columns", text);
		return ROW_SHORT;
	}
	if (alignment.field_count <= SACCT_MAX_FIELDS && align(&alignment, 0, 0))
		return ROW_GOOD;
	complain(row, "more fields than columns", text);
	return ROW_BAD;
}
