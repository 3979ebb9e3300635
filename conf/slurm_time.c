/* slurm_time.c - durations, spelt as for `sbatch --time` */

#include "conf/slurm_time.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum {
	MINUTE = 60,
	HOUR = 60 * MINUTE,
	DAY = 24 * HOUR,
	MAX_DIGITS = 9,
	MAX_FIELDS = 4,
};

/* A spelling is known by what stands between its numbers. */
static const struct spelling {
	const char *separators;
	double unit_seconds[MAX_FIELDS];
} spellings[] = {
	{ "", { MINUTE } },
	{ ":", { MINUTE, 1 } },
	{ "::", { HOUR, MINUTE, 1 } },
	{ "-", { DAY, HOUR } },
	{ "-:", { DAY, HOUR, MINUTE } },
	{ "-::", { DAY, HOUR, MINUTE, 1 } },
};

static bool is_word(const char *text, size_t length, const char *word)
{
	return length == strlen(word) && strncasecmp(text, word, length) == 0;
}

/* Splits the text into numbers and the single characters between them. */
static bool split(const char *text, size_t length, double *numbers, char *separators)
{
	size_t field = 0, digits = 0;

	for (size_t i = 0; i < length; i++) {
		if (text[i] >= '0' && text[i] <= '9' && digits < MAX_DIGITS) {
			numbers[field] = 10 * numbers[field] + (text[i] - '0');
			digits++;
		} else if ((text[i] == ':' || text[i] == '-') && digits && field + 1 < MAX_FIELDS) {
			separators[field++] = text[i];
			digits = 0;
		} else {
			return false;
		}
	}
	return digits > 0;
}

bool slurm_time_parse(const char *text, size_t length, double *seconds)
{
	double numbers[MAX_FIELDS] = { 0 };
	char separators[MAX_FIELDS] = "";

	if (is_word(text, length, "unlimited") || is_word(text, length, "infinite")) {
		*seconds = INFINITY;
		return true;
	}
	if (!split(text, length, numbers, separators))
		return false;
	for (size_t i = 0; i < sizeof(spellings) / sizeof(*spellings); i++) {
		if (strcmp(separators, spellings[i].separators) != 0)
			continue;
		*seconds = 0;
		for (size_t field = 0; field < MAX_FIELDS; field++)
			*seconds += numbers[field] * spellings[i].unit_seconds[field];
		return true;
	}
	return false;
}

struct slurm_time_text slurm_time_format(double seconds)
{
	struct slurm_time_text result = { "unlimited" };

	if (isinf(seconds))
		return result;

	const double whole_seconds = round(seconds);
	const double days = floor(whole_seconds / DAY);
	const unsigned rest = (unsigned)fmod(whole_seconds, DAY);
	const int used = days > 0 ? snprintf(result.text, sizeof(result.text), "%.15g-", days) : 0;

	snprintf(result.text + used, sizeof(result.text) - (size_t)used, "%02u:%02u:%02u",
	         rest / HOUR, rest % HOUR / MINUTE, rest % MINUTE);
	return result;
}
