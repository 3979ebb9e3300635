/* series_table.c - where the rows of a series file start, and which columns matter
 *
 * Every source names its columns differently, so the rows are found by what they hold, and the
 * header is whatever stands just above them.
 */

#include "conf/series/series_table.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "conf/number.h"
#include "conf/series/heading.h"

enum {
	MAX_TITLE_LINES = 100,
	MAX_LINE_BYTES = 1 << 15,
	SAMPLE_ROWS = 50,
};

/* The comma is last, since it also marks decimals. */
static const char delimiters[] = ";\t|,";

/* A line that is split in a copy, so that it can be split again. */
struct trial {
	struct csv_row row;
	char text[MAX_LINE_BYTES];
};

struct line {
	char *at;
	size_t number;
};

static struct line line_after(struct line line)
{
	char *end = strchrnul(line.at, '\n');

	return (struct line){ end + (*end != '\0'), line.number + 1 };
}

static bool is_blank(struct line line)
{
	return strchr("\n`", line.at[strspn(line.at, " \t,;|\"-:")]) != NULL;
}

static struct line next_line(struct line line)
{
	do
		line = line_after(line);
	while (*line.at && (is_blank(line) || strncmp(line.at, "# ", 2) == 0));
	return line;
}

static void try_line(struct trial *trial, struct line line, char delimiter)
{
	struct conf_error ignored;
	const size_t length = strcspn(line.at, "\n");
	const size_t kept = length < MAX_LINE_BYTES ? length : 0;

	memcpy(trial->text, line.at, kept);
	trial->text[kept] = '\0';
	trial->row.at = trial->text;
	trial->row.delimiter = delimiter;
	trial->row.place = (struct place){ "", 0 };
	if (!csv_row_split(&trial->row, &ignored))
		trial->row.field_count = 0;
}

bool series_cell_is_empty(const char *cell)
{
	static const char *const spellings[] = { "",    "-",    "--",   "–",   "n/a",  "na",
		                                 "nan", "null", "none", "n/e", "#n/a", "#nv" };

	for (size_t i = 0; i < sizeof(spellings) / sizeof(*spellings); i++) {
		if (strcasecmp(cell, spellings[i]) == 0)
			return true;
	}
	return false;
}

/* The first field that holds a time, or SIZE_MAX. */
static size_t time_field(const struct csv_row *row)
{
	struct row_time time;

	for (size_t i = 0; i < row->field_count; i++) {
		if (row_time_parse(row->fields[i], &time))
			return i;
	}
	return row->field_count && row_time_parse_day_number(row->fields[0], &time) ? 0 : SIZE_MAX;
}

static bool has_number(const struct csv_row *row, size_t but_for_field)
{
	for (size_t i = 0; i < row->field_count; i++) {
		if (i != but_for_field &&
		    number_parse(row->fields[i], false, &(double){ 0 }) != NUMBER_INVALID)
			return true;
	}
	return false;
}

/* A title may hold a date as well, but no number beside it and no time below. */
static bool starts_rows(struct trial *trial, struct line line, char delimiter)
{
	if (!memchr(line.at, delimiter, strcspn(line.at, "\n")))
		return false;
	try_line(trial, line, delimiter);

	const size_t field = time_field(&trial->row);

	if (field == SIZE_MAX)
		return false;
	if (has_number(&trial->row, field))
		return true;
	try_line(trial, next_line(line), delimiter);
	return time_field(&trial->row) == field;
}

/* One that parts no columns, and so is not a header. */
static bool is_plain_comment(struct line line)
{
	return *line.at == '#' && strcspn(line.at, "\n") <= strcspn(line.at, ",;\t|\n");
}

/* Sets the first row and the two lines with text above it, nearest first. */
static bool find_rows(struct series_table *table, struct trial *trial, struct line *first,
                      struct line above[2])
{
	for (; *first->at && first->number <= MAX_TITLE_LINES; *first = line_after(*first)) {
		for (const char *delimiter = delimiters; *delimiter; delimiter++) {
			table->row.delimiter = *delimiter;
			if (starts_rows(trial, *first, *delimiter))
				return true;
		}
		if (!is_blank(*first) && !(above[0].at && is_plain_comment(*first))) {
			above[1] = above[0];
			above[0] = *first;
		}
	}
	return false;
}

/* A first row whose time is spoilt must not pass for the header. */
static bool check_header(const struct series_table *table, struct trial *trial, struct line first,
                         struct line header, const char *path, struct conf_error *error)
{
	const struct csv_row *row = &trial->row;

	try_line(trial, first, table->row.delimiter);

	const size_t field = time_field(row);

	try_line(trial, header, table->row.delimiter);
	return field >= row->field_count || !has_number(row, field) ||
	       refuse(error, (struct place){ path, header.number }, SERIES_NOT_A_TIME,
	              excerpt_of(row->fields[field]).text);
}

static void add_names(struct series_table *table, const struct csv_row *row)
{
	for (size_t i = 0; i < row->field_count; i++) {
		char *name = table->columns[i].name;
		const size_t used = strlen(name);

		snprintf(name + used, sizeof(table->columns->name) - used, "%s%s",
		         used && *row->fields[i] ? " " : "", row->fields[i]);
	}
	if (row->field_count > table->column_count)
		table->column_count = row->field_count;
}

/* A line that leaves the time without a name gives units to the header above it. */
static struct line read_header(struct series_table *table, struct trial *trial,
                               const struct line above[2])
{
	struct line start = above[0];

	try_line(trial, above[0], table->row.delimiter);
	if (trial->row.field_count < 2)
		return (struct line){ 0 };
	if (!*trial->row.fields[0] && above[1].at) {
		try_line(trial, above[1], table->row.delimiter);
		if (trial->row.field_count >= 2) {
			add_names(table, &trial->row);
			start = above[1];
		}
		try_line(trial, above[0], table->row.delimiter);
	}
	add_names(table, &trial->row);
	return start;
}

static void sample_cell(struct column *column, const char *cell)
{
	if (column->kind == COLUMN_TIME || column->has_number || series_cell_is_empty(cell))
		return;
	column->has_number = number_parse(cell, false, &(double){ 0 }) != NUMBER_INVALID;
	column->kind = column->has_number ? COLUMN_NUMBER : COLUMN_OTHER;
}

static void sample_rows(struct series_table *table, struct trial *trial, struct line line)
{
	for (size_t count = 0; count < SAMPLE_ROWS && *line.at; count++, line = next_line(line)) {
		try_line(trial, line, table->row.delimiter);
		for (size_t i = 0; i < trial->row.field_count; i++)
			sample_cell(&table->columns[i], trial->row.fields[i]);
		if (!table->has_header && trial->row.field_count > table->column_count)
			table->column_count = trial->row.field_count;
	}
}

/* The start of a step is better than its end, a time that leaves no doubt than a local one, and a
 * date than a bare number.
 */
static int time_merit(const struct column *column, const char *cell, const struct row_time *time)
{
	const struct heading heading = heading_of(column->name);
	const bool is_certain = !time->is_local || strstr(heading.text, "utc");

	return 1 + (heading_marks_ends(&heading) ? 0 : 8) + (time->has_clock ? 4 : 0) +
	       (is_certain ? 2 : 0) + (strchr(cell, ':') ? 1 : 0);
}

static bool is_clock(const struct csv_row *row, size_t field, struct row_time *date)
{
	return !date->has_clock && field < row->field_count && strchr(row->fields[field], ':') &&
	       row_time_add_clock(row->fields[field], date);
}

static void choose_time_column(struct series_table *table, const struct csv_row *row)
{
	struct row_time time;
	int best_merit = 0;

	for (size_t i = 0; i < CSV_MAX_FIELDS; i++) {
		const bool is_time = i < row->field_count && row_time_parse(row->fields[i], &time);

		table->columns[i].kind = is_time ? COLUMN_TIME : COLUMN_NUMBER;
		if (!is_time)
			continue;

		const bool has_clock_column = is_clock(row, i + 1, &time);
		const int merit = time_merit(&table->columns[i], row->fields[i], &time);

		if (merit > best_merit) {
			best_merit = merit;
			table->time_column = i;
			table->has_clock_column = has_clock_column;
		}
	}
	if (best_merit)
		return;
	table->has_day_numbers = true;
	table->columns[0].kind = COLUMN_TIME;
}

bool series_table_open(struct series_table *table, char *text, const char *path,
                       struct conf_error *error)
{
	struct line first = { text, 1 }, above[2] = { { 0 } }, header = { 0 };
	struct trial trial;

	if (!find_rows(table, &trial, &first, above))
		return refuse(error, (struct place){ path, 0 },
		              "%s; a series is a header such as time,price or time,co2, then rows "
		              "such as 2024-01-31T12:00Z,250",
		              *text ? "no line holds a time and a value" : "it is empty");
	if (above[0].at && !check_header(table, &trial, first, above[0], path, error))
		return false;
	if (above[0].at)
		header = read_header(table, &trial, above);
	table->has_header = header.at != NULL;
	if (!table->has_header)
		header = first;
	table->header = (struct place){ path, header.number };
	try_line(&trial, first, table->row.delimiter);
	choose_time_column(table, &trial.row);
	sample_rows(table, &trial, first);
	table->title = header.at > text ? text : "";
	if (header.at > text)
		text[header.at - text - 1] = '\0';
	table->row.at = first.at;
	table->row.line = first.number;
	table->row.place = table->header;
	return true;
}

bool series_table_time(const struct series_table *table, struct row_time *time)
{
	const struct csv_row *row = &table->row;
	const size_t column = table->time_column;

	if (column >= row->field_count)
		return false;
	if (table->has_day_numbers)
		return row_time_parse_day_number(row->fields[column], time);
	return row_time_parse(row->fields[column], time) &&
	       (!table->has_clock_column || is_clock(row, column + 1, time));
}
