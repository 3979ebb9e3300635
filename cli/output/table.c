/* table.c - aligned columns on standard output */

#include "cli/output/table.h"

#include <locale.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

enum {
	GAP = 2,
	MAX_WIDTH = 60, /* a longer cell pushes its own row out, and no other */
};

struct table {
	const struct column *columns;
	size_t column_count, cell_count;
	FILE *stream; /* writes `cells`: each one escaped, and followed by a newline */
	char *cells;
	size_t cells_length;
};

struct table *table_create(const struct column *columns)
{
	struct table *table = must(calloc(1, sizeof(*table)));

	table->columns = columns;
	table->stream = must(open_memstream(&table->cells, &table->cells_length));
	do
		table_add(table, "%s", columns[table->column_count++].title);
	while (columns[table->column_count].title);
	return table;
}

void table_add(struct table *table, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	char *text = text_vprintf(format, arguments);

	va_end(arguments);
	print_escaped(table->stream, text);
	if (fputc('\n', table->stream) == EOF)
		out_of_memory();
	table->cell_count++;
	free(text);
}

/* In a UTF-8 locale, the places that the text takes on a terminal; in any other, its bytes. */
static size_t width_of(const char *text, size_t length)
{
	mbstate_t state = { 0 };
	size_t width = 0;

	for (size_t at = 0; at < length;) {
		wchar_t character;
		const size_t taken = mbrtowc(&character, text + at, length - at, &state);

		if (taken > length)
			return length;
		width += (size_t)abs(wcwidth(character));
		at += taken;
	}
	return width;
}

static void measure(const struct table *table, size_t *widths)
{
	const char *cell = table->cells;

	for (size_t i = 0; i < table->cell_count; i++) {
		const size_t length = strcspn(cell, "\n"), width = width_of(cell, length);
		size_t *widest = &widths[i % table->column_count];

		if (width > *widest && width <= MAX_WIDTH)
			*widest = width;
		cell += length + 1;
	}
}

static void print(const struct table *table, const size_t *widths)
{
	const char *cell = table->cells;
	size_t owed = 0; /* spaces, held back so that no line ends with any */

	for (size_t i = 0; i < table->cell_count; i++) {
		const size_t column = i % table->column_count;
		const size_t length = strcspn(cell, "\n"), width = width_of(cell, length);
		const size_t slack = widths[column] > width ? widths[column] - width : 0;
		const bool right = table->columns[column].alignment == ALIGN_RIGHT;

		owed += right ? slack : 0;
		if (length) {
			printf("%*s%.*s", (int)owed, "", (int)length, cell);
			owed = 0;
		}
		owed += GAP + (right ? 0 : slack);
		if (column + 1 == table->column_count) {
			putchar('\n');
			owed = 0;
		}
		cell += length + 1;
	}
}

void table_finish(struct table *table)
{
	size_t *widths = must(calloc(table->column_count, sizeof(*widths)));
	const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
	const locale_t previous = uselocale(utf8);

	if (fclose(table->stream) != 0 || !table->cells)
		out_of_memory();
	measure(table, widths);
	print(table, widths);
	uselocale(previous);
	if (utf8)
		freelocale(utf8);
	free(widths);
	free(table->cells);
	free(table);
}
