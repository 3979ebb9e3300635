/* utf8.h - telling text from bytes that would harm a log or a terminal */

#ifndef CONF_UTF8_H
#define CONF_UTF8_H

#include <stdbool.h>
#include <stddef.h>

/* The length in bytes of the character that `text` starts with; 0 if it is not valid UTF-8. */
size_t utf8_length(const char *text);

bool utf8_is_valid(const char *text);

/* As utf8_length(), but 0 too for a character that controls a terminal, breaks a line or
 * reorders the text around it.
 */
size_t utf8_printable_length(const char *text);

/* The length in bytes of the white space character, no-break spaces and byte-order marks
 * included, that `text` starts with; 0 for anything else, and for a newline.
 */
size_t utf8_blank_length(const char *text);

/* Copies as many whole characters as fit, with \xNN for each byte that is not printable.
 * Returns the rest of `text`. `size` is at least 5.
 */
const char *utf8_escape(char *buffer, size_t size, const char *text);

#endif
