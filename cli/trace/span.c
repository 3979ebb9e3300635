/* span.c - a piece of a longer text, which is neither copied nor ended */

#include "cli/trace/span.h"

#include <ctype.h>
#include <strings.h>

#include "conf/utf8.h"
#include "core/online/bookkeeping/idmap.h"

bool span_starts_with(struct span span, const char *word)
{
	const size_t length = strlen(word);

	return length <= span.length && (!length || strncasecmp(span.start, word, length) == 0);
}

bool span_is(struct span span, const char *word)
{
	return strlen(word) == span.length && span_starts_with(span, word);
}

bool span_is_one_of(struct span span, const char *const *words)
{
	while (*words && !span_is(span, *words))
		words++;
	return *words != NULL;
}

struct span span_before(struct span span, const char *stops)
{
	for (; *stops && span.length; stops++) {
		const char *stop = memchr(span.start, *stops, span.length);

		if (stop)
			span.length = (size_t)(stop - span.start);
	}
	return span;
}

struct span span_trim(struct span span)
{
	struct span trimmed = { NULL, 0 };

	if (span.length && isalnum((unsigned char)span.start[0]) &&
	    isalnum((unsigned char)span.start[span.length - 1]))
		return span;
	for (size_t at = 0; at < span.length;) {
		const char *here = span.start + at;
		const size_t blank = isalnum((unsigned char)*here) ? 0
		                     : *here == '"'                ? 1
		                                                   : utf8_blank_length(here);

		at += blank ? blank : 1;
		if (blank)
			continue;
		if (!trimmed.start)
			trimmed.start = here;
		trimmed.length = (size_t)(here - trimmed.start) + 1;
	}
	return trimmed.start ? trimmed : (struct span){ span.start, 0 };
}

uint64_t span_hash(uint64_t hash, struct span span)
{
	for (size_t i = 0; i < span.length; i++)
		hash = idmap_mix(hash, (unsigned char)span.start[i]);
	return hash;
}

bool span_copy(struct span span, char *copy, size_t size)
{
	if (span.length >= size)
		return false;
	if (span.length)
		memcpy(copy, span.start, span.length);
	copy[span.length] = '\0';
	return true;
}
