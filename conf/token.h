/* token.h - the words and marks of libconfig's syntax */

#ifndef CONF_TOKEN_H
#define CONF_TOKEN_H

#include "conf/refusal.h"

enum token_kind {
	TOKEN_END,
	TOKEN_MARK, /* one of {}()[]=:;, */
	TOKEN_WORD,
	TOKEN_INTEGER,
	TOKEN_FLOAT,
	TOKEN_STRING, /* with its quotes */
	TOKEN_INCLUDE,
};

struct token {
	enum token_kind kind;
	const char *text;
	size_t length;
	struct place place;
};

struct cursor {
	const char *at;
	struct place place;
};

/* Reads the token after any blanks and comments. Refuses what libconfig would misread, and
 * what it would only call a syntax error.
 */
bool token_read(struct cursor *cursor, struct token *token, struct conf_error *error);

#endif
