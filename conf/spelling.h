/* spelling.h - guessing which word was meant */

#ifndef CONF_SPELLING_H
#define CONF_SPELLING_H

/* The closest of `words`, which end with NULL, or NULL if none is close. Case is ignored. */
const char *spelling_suggest(const char *typed, const char *const *words);

#endif
