/* outline.c - the nesting of a file, checked before libconfig sees it */

#include "conf/outline.h"

#include "conf/limits.h"

#include <string.h>

enum {
	MAX_GROUP_KEYS = 32,
	/* Each entry with all its keys, and the policy. */
	MAX_VALUES = 11 * CONF_MAX_ENTRIES + 5 * (CONF_MAX_DELAYS + CONF_MAX_PERIODS) + 64,
};

static const char openers[] = "{([", closers[] = "})]";

static char closer_of(char opener)
{
	return closers[strchr(openers, opener) - openers];
}

static bool in_list(const struct outline *outline)
{
	const char opener = outline->levels[outline->depth].opener;

	return opener == '(' || opener == '[';
}

static bool expects_value(const struct outline *outline)
{
	const char last = outline->last_mark;

	if (in_list(outline))
		return last == ',' || last == outline->levels[outline->depth].opener;
	return last == '=' || last == ':';
}

static bool accept_value(struct outline *outline, const struct token *token,
                         struct conf_error *error)
{
	const bool after_number =
		outline->last_kind == TOKEN_INTEGER || outline->last_kind == TOKEN_FLOAT;

	if (expects_value(outline))
		return ++outline->value_count <= MAX_VALUES ||
		       refuse(error, token->place, "more values than the limit of %d entries needs",
		              CONF_MAX_ENTRIES);

	const struct excerpt value = excerpt_of_span(token->text, token->length);

	if (in_list(outline))
		return refuse(error, token->place, "a comma is missing before %s", value.text);
	if (token->kind == TOKEN_INTEGER && (outline->last_mark == ',' || after_number))
		return refuse(error, token->place,
		              "a number is split before %s; write it as in 1234.5", value.text);
	return refuse(error, token->place, "expected KEY = before %s", value.text);
}

static bool accept_word(struct outline *outline, const struct token *token,
                        struct conf_error *error)
{
	const bool is_value = expects_value(outline);

	if (!is_value && !in_list(outline) && outline->last_kind != TOKEN_WORD)
		return ++outline->levels[outline->depth].key_count <= MAX_GROUP_KEYS ||
		       refuse(error, token->place, "more than %d keys in one group",
		              MAX_GROUP_KEYS);

	const struct excerpt word = excerpt_of_span(token->text, token->length);

	if (in_list(outline))
		return refuse(error, token->place,
		              "unexpected %s in the list that line %zu opens; its entries go in "
		              "{ }, and it ends with %c",
		              word.text, outline->levels[outline->depth].place.line,
		              closer_of(outline->levels[outline->depth].opener));
	if (is_value)
		return refuse(error, token->place, "%s is neither a number nor \"text in quotes\"",
		              word.text);
	return refuse(error, outline->last_place, "expected = before %s", word.text);
}

static bool open_level(struct outline *outline, const struct token *token, struct conf_error *error)
{
	const struct level *level = &outline->levels[outline->depth];

	if (level->opener == '{' && *token->text == '{' && outline->last_kind != TOKEN_WORD &&
	    !expects_value(outline))
		return refuse(error, level->place, "a { is not closed before the next one");
	if (!accept_value(outline, token, error))
		return false;
	if (outline->depth == OUTLINE_MAX_DEPTH)
		return refuse(error, token->place, "brackets are nested more than %d deep",
		              OUTLINE_MAX_DEPTH);
	outline->levels[++outline->depth] =
		(struct level){ .opener = *token->text, .place = token->place };
	return true;
}

static bool refuse_unclosed(const struct level *level, struct conf_error *error)
{
	return refuse(error, level->place, "a %c is not closed by a %c", level->opener,
	              closer_of(level->opener));
}

static bool close_level(struct outline *outline, const struct token *token,
                        struct conf_error *error)
{
	const struct level *level = &outline->levels[outline->depth];

	if (outline->depth == 0)
		return refuse(error, token->place, "a %c closes nothing", *token->text);
	if (*token->text != closer_of(level->opener))
		return refuse_unclosed(level, error);
	outline->depth--;
	return true;
}

static bool accept_mark(struct outline *outline, const struct token *token,
                        struct conf_error *error)
{
	const char mark = *token->text;

	if (strchr(openers, mark))
		return open_level(outline, token, error);
	if (!in_list(outline) && expects_value(outline))
		return refuse(error, outline->last_place, "a value is missing after %c",
		              outline->last_mark);
	if (strchr(closers, mark))
		return close_level(outline, token, error);
	if (in_list(outline) && mark != ',')
		return refuse(error, token->place, "a list's items are parted by commas, not by %c",
		              mark);
	if (in_list(outline) && expects_value(outline))
		return refuse(error, token->place, "a comma has no item before it");
	return true;
}

static bool accept_token(struct outline *outline, const struct token *token,
                         struct conf_error *error)
{
	switch (token->kind) {
	case TOKEN_END:
		return outline->depth == 0 ||
		       refuse_unclosed(&outline->levels[outline->depth], error);
	case TOKEN_MARK:
		return accept_mark(outline, token, error);
	case TOKEN_WORD:
		return accept_word(outline, token, error);
	case TOKEN_STRING: /* strings side by side are joined */
		return outline->last_kind == TOKEN_STRING || accept_value(outline, token, error);
	default:
		return accept_value(outline, token, error);
	}
}

bool outline_accept(struct outline *outline, const struct token *token, struct conf_error *error)
{
	if (!accept_token(outline, token, error))
		return false;
	outline->last_kind = token->kind;
	outline->last_mark = (char)(token->kind == TOKEN_MARK ? *token->text : '\0');
	outline->last_place = token->place;
	return true;
}
