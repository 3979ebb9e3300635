/* csv.c - a table with a header, as people and spreadsheets save it */

#include "cli/input/csv.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/output/message.h"
#include "conf/csv_row.h"
#include "conf/number.h"
#include "conf/spelling.h"
#include "conf/text_file.h"

enum {
	MAX_TITLE_LINES = 100,
	MAX_HEADER_BYTES = 1 << 16,
};

static const char delimiters[] = ",;\t|";

static bool header_matches(const char *header, const char *name)
{
	for (;; header++, name++) {
		header += strspn(header, " _-#");
		name += strspn(name, "_");
		if (tolower((unsigned char)*header) != *name)
			return false;
		if (!*name)
			return true;
	}
}

/* The column that a header names, or SIZE_MAX. */
static size_t column_named(const struct csv_layout *layout, const char *header)
{
	for (size_t column = 0; column < layout->column_count; column++) {
		const char *const *names = layout->columns[column].names;

		for (size_t i = 0; i < sizeof(layout->columns->names) / sizeof(*names); i++) {
			if (names[i] && header_matches(header, names[i]))
				return column;
		}
	}
	return SIZE_MAX;
}

static const char *name_of(const struct csv *csv, size_t column)
{
	return csv->layout->columns[column].names[0];
}

/* What the line at `at` would be, split by one delimiter. */
struct candidate {
	char *at;
	size_t line;
	char delimiter;
	size_t known_count; /* of its fields that name a column */
	bool is_data;       /* it has the required fields, and the last is a number */
};

static size_t count_required(const struct csv_layout *layout)
{
	size_t count = 0;

	for (size_t column = 0; column < layout->column_count; column++)
		count += layout->columns[column].required;
	return count;
}

static size_t count_in(const char *text, char character)
{
	size_t count = 0;

	for (; *text; text++)
		count += *text == character;
	return count;
}

static struct candidate try_line(const struct csv *csv, char *at, size_t line, char delimiter)
{
	struct candidate candidate = { .at = at, .line = line, .delimiter = delimiter };
	const size_t length = strcspn(at, "\n");
	char *copy = must(strndup(at, length < MAX_HEADER_BYTES ? length : MAX_HEADER_BYTES));
	const bool is_wide = count_in(copy, delimiter) >= CSV_MAX_FIELDS;
	struct csv_row trial = { .at = copy, .delimiter = delimiter, .place = csv->place };
	struct conf_error ignored;
	double number;

	/* A header that cannot be split is still the header, so that reading it names the fault. */
	const bool split = csv_row_split(&trial, &ignored);

	for (size_t i = 0; i < trial.field_count; i++)
		candidate.known_count += column_named(csv->layout, trial.fields[i]) != SIZE_MAX;
	if (!split && is_wide)
		candidate.known_count = CSV_MAX_COLUMNS;
	candidate.is_data =
		split && trial.field_count == count_required(csv->layout) &&
		number_parse(trial.fields[trial.field_count - 1], false, &number) != NUMBER_INVALID;
	free(copy);
	return candidate;
}

/* The first line that names two columns, or is data where that may come first. Failing those,
 * the first that names one.
 */
static struct candidate find_header(const struct csv *csv)
{
	struct candidate best = { 0 };
	char *at = csv->text;

	for (size_t line = 1; *at && line <= MAX_TITLE_LINES && best.known_count < 2; line++) {
		for (const char *delimiter = delimiters; *delimiter; delimiter++) {
			const struct candidate candidate = try_line(csv, at, line, *delimiter);

			if (candidate.is_data && csv->layout->header_optional && !best.known_count)
				return candidate;
			if (candidate.known_count > best.known_count)
				best = candidate;
		}
		at = strchrnul(at, '\n');
		at += *at != '\0';
	}
	return best;
}

/* A column that is absent may be there under a misspelt name. */
static void warn_of_near_miss(const struct csv *csv, const char *header)
{
	const char *absent[CSV_MAX_COLUMNS + 1] = { NULL };

	for (size_t column = 0, count = 0; column < csv->layout->column_count; column++) {
		if (!csv_has_column(csv, column))
			absent[count++] = name_of(csv, column);
	}

	const char *meant = spelling_suggest(header, absent);

	if (meant)
		message_warning("%s:%zu: the column %s is ignored; did you mean %s?",
		                csv->place.file, csv->place.line, header, meant);
}

static bool split_row(struct csv *csv, struct conf_error *error)
{
	const bool split = csv_row_split(&csv->row, error);

	csv->place = csv->row.place;
	return split;
}

static bool read_header(struct csv *csv, struct conf_error *error)
{
	if (!split_row(csv, error))
		return false;
	csv->header_field_count = csv->row.field_count;
	for (size_t field = 0; field < csv->row.field_count; field++) {
		const size_t column = column_named(csv->layout, csv->row.fields[field]);

		if (column == SIZE_MAX)
			continue;
		if (csv_has_column(csv, column))
			return refuse(error, csv->place, "two columns give %s; keep one",
			              name_of(csv, column));
		csv->field_of[column] = field;
	}
	for (size_t field = 0; field < csv->row.field_count; field++) {
		if (column_named(csv->layout, csv->row.fields[field]) == SIZE_MAX)
			warn_of_near_miss(csv, csv->row.fields[field]);
	}
	for (size_t column = 0; column < csv->layout->column_count; column++) {
		if (csv->layout->columns[column].required && !csv_has_column(csv, column))
			return refuse(error, csv->place, "the header has no column %s, as in %s",
			              name_of(csv, column), csv->layout->example);
	}
	return true;
}

static bool load(struct csv *csv, const char *path, struct conf_error *error)
{
	const bool is_stdin = strcmp(path, "-") == 0;
	const int fd = is_stdin ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);

	csv->place.file = is_stdin ? "standard input" : path;
	if (fd < 0)
		return refuse(error, csv->place, "cannot read it: %s", strerror(errno));
	csv->text = text_file_read(fd, csv->place.file, CSV_MAX_BYTES, error);
	if (!is_stdin)
		close(fd);
	if (!csv->text)
		return false;
	for (const char *at = csv->text; *at; at += *at != '\0') {
		if (++csv->line_count > CSV_MAX_LINES)
			return refuse(error, csv->place, "more than the limit of %d lines",
			              CSV_MAX_LINES);
		at = strchrnul(at, '\n');
	}
	return true;
}

bool csv_open(struct csv *csv, const char *path, const struct csv_layout *layout,
              struct conf_error *error)
{
	*csv = (struct csv){ .layout = layout };
	if (!load(csv, path, error))
		return false;

	const struct candidate header = find_header(csv);

	if (!header.at && csv->line_count > MAX_TITLE_LINES)
		return refuse(
			error, csv->place,
			"no line names its columns, within the limit of the first %d; it should "
			"start with a header such as %s",
			MAX_TITLE_LINES, layout->example);
	if (!header.at)
		return refuse(error, csv->place, "%s; it should start with a header such as %s",
		              *csv->text ? "no line names its columns" : "it is empty",
		              layout->example);
	csv->row.place = csv->place;
	csv->row.at = header.at;
	csv->row.line = header.line;
	csv->row.delimiter = header.delimiter;
	csv->header_field_count = count_required(layout);
	for (size_t column = 0; column < layout->column_count; column++)
		csv->field_of[column] =
			header.known_count || column >= csv->header_field_count ? SIZE_MAX : column;
	return !header.known_count || read_header(csv, error);
}

static bool repeats_header(const struct csv *csv)
{
	for (size_t column = 0; column < csv->layout->column_count; column++) {
		if (csv_has_column(csv, column) && *csv->cells[column] <= '9' &&
		    *csv->cells[column] >= '0')
			return false; /* the quick way out, which nearly every row takes */
	}
	for (size_t column = 0; column < csv->layout->column_count; column++) {
		if (csv_has_column(csv, column) &&
		    column_named(csv->layout, csv->cells[column]) != column)
			return false;
	}
	return true;
}

enum csv_step csv_next(struct csv *csv, struct conf_error *error)
{
	while (*csv->row.at) {
		csv_row_skip_remark(&csv->row);
		if (!split_row(csv, error))
			return CSV_REFUSED;
		if (csv->row.field_count > csv->header_field_count) {
			refusal_write(
				error, csv->place,
				"%zu fields, where the header has %zu; put a value that holds "
				"a %c in \"quotes\"",
				csv->row.field_count, csv->header_field_count, csv->row.delimiter);
			return CSV_REFUSED;
		}
		for (size_t column = 0; column < csv->layout->column_count; column++) {
			const size_t field = csv->field_of[column];

			csv->cells[column] =
				field < csv->row.field_count ? csv->row.fields[field] : "";
		}
		if (csv->row.field_count && !repeats_header(csv))
			return CSV_ROW;
	}
	return CSV_END;
}

char *csv_close(struct csv *csv)
{
	char *text = csv->text;

	csv->text = NULL;
	return text;
}

bool csv_has_column(const struct csv *csv, size_t column)
{
	return csv->field_of[column] != SIZE_MAX;
}

bool csv_read_number(const struct csv *csv, size_t column, double least, double most,
                     double *number, struct conf_error *error)
{
	const char *cell = csv->cells[column], *name = name_of(csv, column);

	if (!*cell)
		return refuse(error, csv->place, "%s is empty", name);
	switch (number_parse(cell, csv->row.delimiter == ';', number)) {
	case NUMBER_INVALID:
		return refuse(error, csv->place, "%s is \"%s\", which is not a number", name,
		              excerpt_of(cell).text);
	case NUMBER_AMBIGUOUS:
		return refuse(error, csv->place,
		              "%s is \"%s\", which may mean thousands or decimals; drop the "
		              "separator, or add a fourth decimal",
		              name, cell);
	default:
		return (*number >= least && *number <= most) ||
		       refuse(error, csv->place, "%s is %s; it must be from %.15g to %.15g", name,
		              excerpt_of(cell).text, least, most);
	}
}
