/* csv_row.c - splitting one row of CSV into fields, in place */

#include "conf/csv_row.h"

#include <string.h>

#include "conf/utf8.h"

static size_t blank_length(const char *text)
{
	return *text > ' ' && *text < '\x7f' ? 0 : utf8_blank_length(text);
}

static char *skip_blanks(char *text, char delimiter)
{
	for (size_t length; *text != delimiter && (length = blank_length(text));)
		text += length;
	return text;
}

static char *trim_end(const char *start, char *end)
{
	while (end > start) {
		char *last = end - 1;

		while (last > start && (*last & 0xc0) == 0x80)
			last--;
		if (blank_length(last) != (size_t)(end - last))
			break;
		end = last;
	}
	return end;
}

static bool ends_field(const struct csv_row *row, char character)
{
	return character == row->delimiter || character == '\n' || character == '\0';
}

/* Moves the text between the quotes to where the first stood. Returns its end, or NULL. */
static char *unquote(struct csv_row *row, struct conf_error *error)
{
	char *to = row->at++;

	for (; row->at[0] != '"' || row->at[1] == '"'; row->at++) {
		if (!*row->at) {
			refusal_write(error, row->place, "a \" is not closed");
			return NULL;
		}
		row->at += *row->at == '"';
		row->line += *row->at == '\n';
		*to++ = *row->at;
	}
	*to = '\0';
	row->at = skip_blanks(row->at + 1, row->delimiter);
	if (ends_field(row, *row->at))
		return to;
	refusal_write(error, row->place,
	              "text follows a closing \"; within quotes, write a \" as \"\"");
	return NULL;
}

bool csv_row_split(struct csv_row *row, struct conf_error *error)
{
	char ending = row->delimiter;

	row->place.line = row->line;
	row->field_count = 0;
	for (size_t index = 0; ending == row->delimiter; index++) {
		char *start = row->at = skip_blanks(row->at, row->delimiter), *end;

		if (*start == '"') {
			end = unquote(row, error);
			if (!end)
				return false;
			start = skip_blanks(start, '\0');
		} else {
			while (!ends_field(row, *row->at))
				row->at++;
			end = row->at;
		}
		ending = *row->at;
		row->at += ending != '\0';
		*trim_end(start, end) = '\0';
		if (index >= CSV_MAX_FIELDS && *start)
			return refuse(error, row->place, "more than the limit of %d columns",
			              CSV_MAX_FIELDS);
		if (index < CSV_MAX_FIELDS)
			row->fields[index] = start;
		if (*start)
			row->field_count = index + 1;
	}
	row->line++;
	return true;
}

void csv_row_skip_remark(struct csv_row *row)
{
	if (strncmp(row->at, "# ", 2) == 0 || strncmp(row->at, "``", 2) == 0)
		row->at = strchrnul(row->at, '\n');
}
