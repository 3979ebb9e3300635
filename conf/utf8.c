/* utf8.c - telling text from bytes that would harm a log or a terminal
 *
 * mbrtowc() would do the decoding, but only in a UTF-8 locale, which slurmctld does not set.
 */

#include "conf/utf8.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>

struct character {
	uint32_t code;
	size_t length; /* 0 where the bytes are not UTF-8 */
};

static bool within(uint32_t code, uint32_t first, uint32_t last)
{
	return code >= first && code <= last;
}

static struct character decode(const char *text)
{
	static const uint32_t least_code[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	const struct character invalid = { 0 };
	const unsigned char *bytes = (const unsigned char *)text;

	if (bytes[0] < 0x80)
		return (struct character){ bytes[0], 1 };
	if (!within(bytes[0], 0xc0, 0xf7))
		return invalid;

	const size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
	uint32_t code = bytes[0] & (0x7fU >> length);

	for (size_t i = 1; i < length; i++) {
		if (!within(bytes[i], 0x80, 0xbf))
			return invalid;
		code = code << 6 | (bytes[i] & 0x3fU);
	}
	if (!within(code, least_code[length], 0x10ffff) || within(code, 0xd800, 0xdfff))
		return invalid;
	return (struct character){ code, length };
}

size_t utf8_length(const char *text)
{
	return decode(text).length;
}

bool utf8_is_valid(const char *text)
{
	for (size_t length; *text; text += length) {
		length = utf8_length(text);
		if (length == 0)
			return false;
	}
	return true;
}

size_t utf8_printable_length(const char *text)
{
	const struct character next = decode(text);
	const bool controls = next.code < 0x20 || within(next.code, 0x7f, 0x9f);
	const bool rearranges =
		within(next.code, 0x2028, 0x202e) || within(next.code, 0x2066, 0x2069);

	return controls || rearranges ? 0 : next.length;
}

size_t utf8_blank_length(const char *text)
{
	const struct character next = decode(text);

	switch (next.code) {
	case ' ':
	case '\t':
	case '\f':
	case 0x00a0: /* no-break space */
	case 0x200b: /* zero-width space */
	case 0x202f: /* narrow no-break space */
	case 0x3000: /* ideographic space */
	case 0xfeff: /* byte-order mark */
		return next.length;
	default:
		return 0;
	}
}

const char *utf8_escape(char *buffer, size_t size, const char *text)
{
	size_t used = 0;

	while (*text && used + sizeof("\\xNN") <= size) {
		const size_t length = utf8_printable_length(text);

		if (length) {
			memcpy(buffer + used, text, length);
			used += length;
			text += length;
		} else {
			used += (size_t)snprintf(buffer + used, size - used, "\\x%02x",
			                         (unsigned char)*text++);
		}
	}
	buffer[used] = '\0';
	return text;
}
