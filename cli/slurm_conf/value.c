/* value.c - numbers, times and words, as slurm.conf spells them */

#include "cli/slurm_conf/value.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "conf/slurm_time.h"

static const double most_mib = 0x1p40;

static bool is_one_of(const struct key_value *pair, const char *const *words)
{
	while (*words && strcasecmp(pair->value, *words) != 0)
		words++;
	return *words != NULL;
}

static bool is_unlimited(const struct key_value *pair)
{
	return is_one_of(pair, (const char *const[]){ "UNLIMITED", "INFINITE", "-1", NULL });
}

static bool is_none(const struct key_value *pair)
{
	return strcasecmp(pair->value, "NONE") == 0;
}

static bool refuse_value(const struct key_value *pair, const char *wanted, struct conf_error *error)
{
	return refuse(error, pair->place, "%s is \"%s\", which is not %s", pair->key,
	              excerpt_of(pair->value).text, wanted);
}

/* Slurm takes C's prefixes, and K for 1024. NAN for anything else. */
static double whole_number(const char *text)
{
	char *end;
	const double number = (double)strtoull(text, &end, 0);

	if (!isdigit((unsigned char)*text))
		return NAN;
	return !*end ? number : strcasecmp(end, "k") == 0 ? number * 1024 : NAN;
}

bool value_number(const struct key_value *pair, uint32_t most, uint32_t *number,
                  struct conf_error *error)
{
	if (!pair)
		return true;

	const double read = is_unlimited(pair) ? most : whole_number(pair->value);

	if (!(read <= most))
		return refuse(error, pair->place,
		              "%s is \"%s\", which is not a whole number up to %u", pair->key,
		              excerpt_of(pair->value).text, most);
	*number = (uint32_t)read;
	return true;
}

bool value_memory(const struct key_value *pair, uint64_t *mib, struct conf_error *error)
{
	if (!pair)
		return true;

	const double read = is_unlimited(pair) ? 0 : whole_number(pair->value);

	if (!(read <= most_mib))
		return refuse_value(pair, "a whole number of megabytes", error);
	*mib = (uint64_t)read;
	return true;
}

bool value_default_memory(const struct key_value *per_cpu, const struct key_value *per_node,
                          struct default_memory *memory, struct conf_error *error)
{
	struct default_memory own = { 0 };

	if (!value_memory(per_node, &own.per_node_mib, error) ||
	    (!own.per_node_mib && !value_memory(per_cpu, &own.per_cpu_mib, error)))
		return false;
	if (own.per_node_mib || own.per_cpu_mib)
		*memory = own;
	return true;
}

bool value_time_limit(const struct key_value *pair, double *seconds, struct conf_error *error)
{
	double read = INFINITY;

	if (!pair || is_none(pair))
		return true;
	if (!is_unlimited(pair) && !slurm_time_parse(pair->value, strlen(pair->value), &read))
		return refuse_value(pair, "a time such as 2-00:00:00", error);
	*seconds = read > 0 ? 60 * ceil(read / 60) : INFINITY;
	return true;
}

bool value_suspend_time(const struct key_value *pair, double *seconds, struct conf_error *error)
{
	if (!pair)
		return true;
	*seconds = is_unlimited(pair) || is_none(pair) ? INFINITY : whole_number(pair->value);
	return !isnan(*seconds) || refuse_value(pair, "a number of seconds", error);
}

bool value_flag(const struct key_value *pair, bool *flag, struct conf_error *error)
{
	if (!pair)
		return true;
	*flag = is_one_of(pair, (const char *const[]){ "yes", "up", "true", "1", NULL });
	return *flag ||
	       is_one_of(pair, (const char *const[]){ "no", "down", "false", "0", NULL }) ||
	       refuse_value(pair, "YES or NO", error);
}

bool value_starts_with(const struct key_value *pair, const char *word)
{
	return pair && strncasecmp(pair->value, word, strlen(word)) == 0;
}

bool value_contains(const struct key_value *pair, const char *word)
{
	return pair && strcasestr(pair->value, word) != NULL;
}
