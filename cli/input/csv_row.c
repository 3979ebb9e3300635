/* csv_row.c - splitting one row of CSV into fields, in place */

#include "cli/input/csv_row.h"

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

static bool ends_field(const struct csv *csv, char character)
{
	return character == csv->delimiter || character == '\n' || character == '\0';
}

/* Moves the text between the quotes to where the first stood. Returns its end, or NULL. */
static char *unquote(struct csv *csv, struct conf_error *error)
{
	char *to = csv->at++;

	for (; csv->at[0] != '"' || csv->at[1] == '"'; csv->at++) {
		if (!*csv->at) {
			refusal_write(error, csv->place, "a \" is not closed");
			return NULL;
		}
		csv->at += *csv->at == '"';
		csv->line += *csv->at == '\n';
		*to++ = *csv->at;
	}
	*to = '\0';
	csv->at = skip_blanks(csv->at + 1, csv->delimiter);
	if (ends_field(csv, *csv->at))
		return to;
	refusal_write(error, csv->place,
	              "text follows a closing \"; within quotes, write a \" as \"\"");
	return NULL;
}

bool csv_row_split(struct csv *csv, struct conf_error *error)
{
	char ending = csv->delimiter;

	csv->place.line = csv->line;
	csv->field_count = 0;
	for (size_t index = 0; ending == csv->delimiter; index++) {
		char *start = csv->at = skip_blanks(csv->at, csv->delimiter), *end;

		if (*start == '"') {
			end = unquote(csv, error);
			if (!end)
				return false;
			start = skip_blanks(start, '\0');
		} else {
			while (!ends_field(csv, *csv->at))
				csv->at++;
			end = csv->at;
		}
		ending = *csv->at;
		csv->at += ending != '\0';
		*trim_end(start, end) = '\0';
		if (index >= CSV_MAX_FIELDS && *start)
			return refuse(error, csv->place, "more than the limit of %d columns",
			              CSV_MAX_FIELDS);
		if (index < CSV_MAX_FIELDS)
			csv->fields[index] = start;
		if (*start)
			csv->field_count = index + 1;
	}
	csv->line++;
	return true;
}
