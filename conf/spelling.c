/* spelling.c - guessing which word was meant */

#include "conf/spelling.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum {
	MAX_LETTERS = 32,
	LEAST_FRAGMENT_LETTERS = 4,
};

static size_t least(size_t a, size_t b)
{
	return a < b ? a : b;
}

static bool same_letter(char a, char b)
{
	return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* The fewest letters to add, drop, change or swap with a neighbour. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
	size_t edits[MAX_LETTERS + 1][MAX_LETTERS + 1];

	for (size_t i = 0; i <= a_length; i++) {
		for (size_t j = 0; j <= b_length; j++) {
			if (i == 0 || j == 0) {
				edits[i][j] = i + j;
				continue;
			}
			edits[i][j] = least(edits[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]),
			                    least(edits[i - 1][j], edits[i][j - 1]) + 1);
			if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
			    same_letter(a[i - 2], b[j - 1]))
				edits[i][j] = least(edits[i][j], edits[i - 2][j - 2] + 1);
		}
	}
	return edits[a_length][b_length];
}

const char *spelling_suggest(const char *typed, const char *const *words)
{
	const size_t length = strlen(typed);
	const char *best = NULL;
	size_t best_edits = SIZE_MAX;

	for (; *words && length <= MAX_LETTERS; words++) {
		const size_t edits =
			edit_distance(typed, length, *words, strnlen(*words, MAX_LETTERS));
		const bool fragment = length >= LEAST_FRAGMENT_LETTERS &&
		                      (strcasestr(*words, typed) || strcasestr(typed, *words));

		if ((edits <= (length + 1) / 3 || fragment) && edits < best_edits) {
			best = *words;
			best_edits = edits;
		}
	}
	return best;
}
