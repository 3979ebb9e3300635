/* span.h - a piece of a longer text, which is neither copied nor ended */

#ifndef CLI_TRACE_SPAN_H
#define CLI_TRACE_SPAN_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

struct span {
	const char *start;
	size_t length;
};

static inline struct span span_of(const char *text)
{
	return (struct span){ text, strlen(text) };
}

/* Without its first `count` bytes, or as many as it has. */
static inline struct span span_after(struct span span, size_t count)
{
	return count < span.length ? (struct span){ span.start + count, span.length - count }
	                           : (struct span){ "", 0 };
}

static inline bool span_has(struct span span, char character)
{
	return span.length && memchr(span.start, character, span.length) != NULL;
}

/* These three ignore case. `words` end with NULL. */
bool span_is(struct span span, const char *word);
bool span_is_one_of(struct span span, const char *const *words);
bool span_starts_with(struct span span, const char *word);

/* The part before the first of these characters. */
struct span span_before(struct span span, const char *stops);

/* Without blanks and quotes at either end. */
struct span span_trim(struct span span);

/* Folds the text into a hash. */
uint64_t span_hash(uint64_t hash, struct span span);

/* Copies it with a NUL, for the C library to read. Returns false if it does not fit. */
bool span_copy(struct span span, char *copy, size_t size);

#endif
