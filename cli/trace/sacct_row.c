/* sacct_row.c - lining a row's fields up with its columns */

#include "cli/trace/sacct_row.h"

#include "cli/trace/tres.h"

/* Trials allowed for one row, so that many free-text columns cannot make the search explode. */
enum {
	MOST_TRIALS = 4096,
	NAME_BYTES = 128,
};

/* What is asked of a way to line a row up. Each is tried in turn, and asks less than the last. */
enum demand {
	DEMAND_KNOWN_NAMES,
	DEMAND_NO_SPARE_FIELDS,
	DEMAND_READABLE,
};

struct alignment {
	struct row *row;
	const struct layout *layout;
	struct span fields[SACCT_MAX_FIELDS];
	size_t field_count, trials;
	enum demand demand;
};

/* The length of the text in quotes that a field starts with, in which "" is a quote; else 0. */
static size_t quoted_length(struct span text)
{
	size_t at = text.length && *text.start == ' ';

	if (at == text.length || text.start[at] != '"')
		return 0;
	for (at++; at < text.length; at++) {
		if (text.start[at] == '"' && (++at == text.length || text.start[at] != '"'))
			return at;
	}
	return 0;
}

/* Only a spreadsheet, which also changes the separator, puts fields in quotes. */
static size_t field_length(struct span text, char separator)
{
	const size_t skipped = separator == '|' ? 0 : quoted_length(text);
	const char *end = memchr(text.start + skipped, separator, text.length - skipped);

	return end ? (size_t)(end - text.start) : text.length;
}

size_t row_split(struct span text, char separator, struct span *fields, size_t most)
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

static bool complain(struct row *row, const struct sacct_column *column, const char *fault,
                     struct span text)
{
	if (!row->fault && !row->faulty_column) {
		row->faulty_column = column;
		row->fault = fault;
		row->faulty_text = text;
	}
	return false;
}

/* The text of a field and the `more` that follow it. */
static struct span joined(const struct span *field, size_t more)
{
	const size_t length = (size_t)(field[more].start - field->start) + field[more].length;

	return (struct span){ field->start, length };
}

static bool read_value(struct row *row, const struct sacct_column *column, struct span text)
{
	struct sacct_record *record = &row->record;

	if (column->role <= ROLE_FREE_TEXT && !column->read)
		return true;
	record->texts[column->role] = text = span_trim(text);
	return !column->read || column->read(text, &record->values[column->role]) ||
	       complain(row, column, NULL, text);
}

static bool is_constraint_term(struct span text)
{
	return text.length && span_before(text, " \n=").length == text.length && *text.start != '"';
}

/* How many of the `surplus` fields after `field` could belong to its column. */
static size_t most_taken(const struct layout *layout, const struct sacct_column *column,
                         const struct span *field, size_t surplus)
{
	const bool by_commas = layout->separator == ',';
	size_t more = 0;

	switch (column->extent) {
	case EXTENT_ANY_TEXT:
		return surplus;
	case EXTENT_COMMA_LIST:
		return by_commas ? surplus : 0;
	case EXTENT_TRES_LIST:
		/* NOLINTBEGIN(clang-analyzer-core.CallAndMessage): the surplus fields are all set
		 */
		while (by_commas && more < surplus &&
		       tres_continues(joined(field, more), field[more + 1]))
			more++;
		return more;
	case EXTENT_CONSTRAINT:
		while ((by_commas || layout->separator == '|') && more < surplus &&
		       is_constraint_term(field[more]) && is_constraint_term(field[more + 1]))
			more++;
		/* NOLINTEND(clang-analyzer-core.CallAndMessage) */
		return more;
	default:
		return 0;
	}
}

static bool has_known_names(const struct alignment *alignment)
{
	const struct name_table *known = alignment->layout->known_names;
	char name[NAME_BYTES];
	uint32_t number;

	for (enum role role = ROLE_ACCOUNT; known && role <= ROLE_QOS; role++) {
		if (span_copy(alignment->row->record.texts[role], name, sizeof(name)) && *name &&
		    !name_table_find(known, name, &number))
			return false;
	}
	return true;
}

/* Judges a way to line the row up that leaves the fields from `field` on unused. */
static bool meets_demand(struct alignment *alignment, size_t field)
{
	const bool is_exact =
		alignment->field_count - field == alignment->layout->ends_with_separator;

	for (; field < alignment->field_count; field++) {
		if (span_trim(alignment->fields[field]).length)
			return complain(alignment->row, NULL, "more fields than columns, from",
			                alignment->fields[field]);
	}
	return alignment->demand == DEMAND_READABLE ||
	       (is_exact &&
	        (alignment->demand == DEMAND_NO_SPARE_FIELDS || has_known_names(alignment)));
}

/* Reads the columns from `index` on out of the fields from `field` on. A list whose items can be
 * told by their looks takes all that it can; any other text takes as little.
 */
static bool align(struct alignment *alignment, size_t index, size_t field)
{
	const struct layout *layout = alignment->layout;

	for (; index < layout->column_count; index++, field++) {
		const struct sacct_column *column = layout->columns[index];
		const struct span *first = &alignment->fields[field];
		const size_t surplus =
			alignment->field_count - field - (layout->column_count - index);
		const size_t most = most_taken(layout, column, first, surplus);
		const bool is_greedy =
			column->extent == EXTENT_TRES_LIST || column->extent == EXTENT_CONSTRAINT;

		for (size_t trial = 0; most && trial <= most; trial++) {
			const size_t more = is_greedy ? most - trial : trial;

			if (alignment->trials++ < MOST_TRIALS &&
			    read_value(alignment->row, column, joined(first, more)) &&
			    align(alignment, index + 1, field + 1 + more))
				return true;
		}
		if (most || !read_value(alignment->row, column, *first))
			return false;
	}
	return meets_demand(alignment, field);
}

enum row_status row_read(struct row *row, const struct layout *layout, struct span text)
{
	struct alignment alignment; /* too large to clear for each row */

	sacct_record_clear(&row->record);
	row->faulty_column = NULL;
	row->fault = NULL;
	alignment.row = row;
	alignment.layout = layout;
	alignment.field_count =
		row_split(text, layout->separator, alignment.fields, SACCT_MAX_FIELDS);
	if (alignment.field_count < layout->column_count) {
		complain(row, NULL, "fewer fields than columns", text);
		return ROW_SHORT;
	}
	alignment.demand =
		alignment.field_count > layout->column_count + layout->ends_with_separator
			? DEMAND_KNOWN_NAMES
			: DEMAND_READABLE;
	for (; alignment.field_count <= SACCT_MAX_FIELDS && alignment.demand <= DEMAND_READABLE;
	     alignment.demand++) {
		alignment.trials = 0;
		if (align(&alignment, 0, 0))
			return ROW_GOOD;
	}
	complain(row, NULL, "more fields than columns", text);
	return ROW_BAD;
}
