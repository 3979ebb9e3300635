/* html.h - users' text in a web page */

#ifndef CLI_OUTPUT_HTML_H
#define CLI_OUTPUT_HTML_H

#include <stdio.h>

/* Safe between tags and in a quoted attribute, of HTML and of SVG. */
void html_print_text(FILE *stream, const char *text);

#endif
