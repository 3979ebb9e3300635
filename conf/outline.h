/* outline.h - the nesting of a file, checked before libconfig sees it
 *
 * libconfig leaks a string that it did not expect, takes quadratic time in a group's keys, and
 * says only "syntax error". What passes here can do none of the first two, and the common slips
 * get a better message.
 */

#ifndef CONF_OUTLINE_H
#define CONF_OUTLINE_H

#include "conf/token.h"

enum {
	OUTLINE_MAX_DEPTH = 8
};

/* All zero at the start of the file. */
struct outline {
	struct level {
		char opener; /* 0 at the top */
		struct place place;
		size_t key_count;
	} levels[OUTLINE_MAX_DEPTH + 1];
	size_t depth;
	size_t value_count;
	enum token_kind last_kind;
	char last_mark; /* 0 unless the last token was a mark */
	struct place last_place;
};

/* Takes each token in turn, and last the one that ends the main file. */
bool outline_accept(struct outline *outline, const struct token *token, struct conf_error *error);

#endif
