/* html.c - users' text in a web page */

#include "cli/output/html.h"

#include <string.h>

#include "conf/utf8.h"

void html_print_text(FILE *stream, const char *text)
{
	while (*text) {
		const size_t length = utf8_printable_length(text);

		if (length == 0)
			fprintf(stream, "\\x%02x", (unsigned char)*text);
		else if (strchr("<>&\"'", *text))
			fprintf(stream, "&#%d;", *text);
		else
			fwrite(text, 1, length, stream);
		text += length ? length : 1;
	}
}
