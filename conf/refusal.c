/* refusal.c - saying where and why input was refused */

#include "conf/refusal.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "conf/utf8.h"

enum {
	MAX_PATH_SHOWN = 400
};

void refusal_write(struct conf_error *error, struct place place, const char *format, ...)
{
	const size_t path_length = strlen(place.file);
	const size_t cut = path_length > MAX_PATH_SHOWN ? path_length - MAX_PATH_SHOWN : 0;
	char text[sizeof(error->text)];
	va_list arguments;
	int used = snprintf(text, sizeof(text), "%s%s:", cut ? "..." : "", place.file + cut);

	if (place.line)
		used += snprintf(text + used, sizeof(text) - (size_t)used, "%zu:", place.line);
	text[used++] = ' ';
	va_start(arguments, format);
	vsnprintf(text + used, sizeof(text) - (size_t)used, format, arguments);
	va_end(arguments);
	utf8_escape(error->text, sizeof(error->text), text);
}

struct excerpt excerpt_of_span(const char *text, size_t length)
{
	struct excerpt excerpt;
	size_t kept = sizeof(excerpt.text) - sizeof("...");

	if (length <= kept)
		kept = length;
	while (kept > 0 && kept < length && (text[kept] & 0xc0) == 0x80)
		kept--; /* not in the middle of a character */
	snprintf(excerpt.text, sizeof(excerpt.text), "%.*s%s", (int)kept, text,
	         kept < length ? "..." : "");
	return excerpt;
}

struct excerpt excerpt_of(const char *text)
{
	return excerpt_of_span(text, strnlen(text, sizeof(struct excerpt)));
}
