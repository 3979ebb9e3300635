/* token.c - the words and marks of libconfig's syntax */

#include "conf/token.h"

#include <string.h>

#include "conf/utf8.h"

static bool starts_with(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool is_one_of(char character, const char *set)
{
	while (*set && *set != character)
		set++;
	return *set != '\0';
}

static bool is_digit(char character)
{
	return character >= '0' && character <= '9';
}

static bool is_letter(char character)
{
	return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z');
}

static const char *skip_digits(const char *text)
{
	while (is_digit(*text))
		text++;
	return text;
}

/* The length of the run of letters, digits and `others` at `text`. */
static size_t word_length(const char *text, const char *others)
{
	size_t length = 0;

	while (is_letter(text[length]) || is_digit(text[length]) || is_one_of(text[length], others))
		length++;
	return length;
}

static void advance(struct cursor *cursor, const char *to)
{
	for (; cursor->at < to; cursor->at++)
		cursor->place.line += *cursor->at == '\n';
}

static bool skip_blanks_and_comments(struct cursor *cursor, struct conf_error *error)
{
	for (;;) {
		const char *at = cursor->at;
		const size_t blank_length = *at == '\n' ? 1 : utf8_blank_length(at);

		if (blank_length) {
			at += blank_length;
		} else if (*at == '#' || starts_with(at, "//")) {
			at = strchrnul(at, '\n');
		} else if (starts_with(at, "/*")) {
			at = strstr(at + 2, "*/");
			if (!at)
				return refuse(error, cursor->place, "a /* comment is not closed");
			at += 2;
		} else {
			return true;
		}
		advance(cursor, at);
	}
}

/* A long host list may run on after a comma; any other line break means a lost quote. */
static bool measure_string(struct token *token, struct conf_error *error)
{
	char last_visible = '"';

	for (token->length = 1; token->text[token->length] != '"'; token->length++) {
		const char next = token->text[token->length];

		if (!next || (next == '\n' && last_visible != ','))
			return refuse(error, token->place, "a closing \" is missing");
		if (starts_with(token->text + token->length, "\\x00") ||
		    starts_with(token->text + token->length, "\\X00"))
			return refuse(error, token->place, "a string may not hold \\x00");
		if (next == '\\' && is_one_of(token->text[token->length + 1], "\\\""))
			token->length++;
		if (!is_one_of(next, " \t\n"))
			last_visible = next;
	}
	token->length++;
	return true;
}

static bool measure_number(struct token *token, struct conf_error *error)
{
	const char *text = token->text;
	const char *whole = text + is_one_of(*text, "+-");
	const char *point = skip_digits(whole);
	const char *end = *point == '.' ? skip_digits(point + 1) : point;
	const bool has_digits = end - whole > (*point == '.');

	if (is_one_of(*end, "eE")) {
		const char *exponent = end + 1 + is_one_of(end[1], "+-");

		if (is_digit(*exponent))
			end = skip_digits(exponent);
	}
	token->kind = end == point ? TOKEN_INTEGER : TOKEN_FLOAT;
	token->length = (size_t)(end - text);

	if (has_digits && !is_letter(*end) && !is_one_of(*end, "+-.:_"))
		return true;

	const struct excerpt all = excerpt_of_span(text, word_length(text, "+-.:_"));

	if (has_digits && is_one_of(*end, ":-"))
		return refuse(error, token->place, "%s needs quotes: \"%s\"", all.text, all.text);
	return refuse(error, token->place, "%s is not a number; write plain digits, with no unit",
	              all.text);
}

static bool refuse_stray(const struct token *token, struct conf_error *error)
{
	const char *text = token->text;
	const size_t length = utf8_length(text);

	if (*text == '\'' || starts_with(text, "\xe2\x80\x9c") || starts_with(text, "\xe2\x80\x98"))
		return refuse(error, token->place, "%.*s is the wrong quote; use a plain \"",
		              (int)length, text);
	return refuse(error, token->place, "unexpected %.*s", length ? (int)length : 1, text);
}

static bool measure(struct token *token, struct conf_error *error)
{
	const char first = *token->text;

	if (!first) {
		token->kind = TOKEN_END;
	} else if (is_one_of(first, "{}()[]=:;,")) {
		token->kind = TOKEN_MARK;
		token->length = 1;
	} else if (first == '"') {
		token->kind = TOKEN_STRING;
		return measure_string(token, error);
	} else if (is_digit(first) || is_one_of(first, "+-.")) {
		return measure_number(token, error);
	} else if (is_letter(first)) {
		token->kind = TOKEN_WORD;
		token->length = word_length(token->text, "_-");
	} else if (starts_with(token->text, "@include")) {
		token->kind = TOKEN_INCLUDE;
		token->length = strlen("@include");
	} else {
		return refuse_stray(token, error);
	}
	return true;
}

bool token_read(struct cursor *cursor, struct token *token, struct conf_error *error)
{
	if (!skip_blanks_and_comments(cursor, error))
		return false;
	*token = (struct token){ .text = cursor->at, .place = cursor->place };
	if (!measure(token, error))
		return false;
	advance(cursor, token->text + token->length);
	return true;
}
