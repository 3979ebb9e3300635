/* gres_text.c - the GPUs in a node's list of generic resources */

#include "cli/slurm_conf/gres_text.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "conf/gpu_type.h"

enum {
	MOST_OF_A_KIND = 1 << 30,
};

static bool is_word(const char *text, size_t length, const char *word)
{
	return strlen(word) == length && strncasecmp(text, word, length) == 0;
}

/* A count may end in K, M or G. A type may start with a digit, as 2080ti does. */
static bool read_count(const char *text, size_t length, double *count)
{
	static const char suffixes[] = "kmg";
	const size_t digits = strspn(text, "0123456789");
	const char *suffix = digits + 1 == length
	                             ? strchr(suffixes, tolower((unsigned char)text[digits]))
	                             : NULL;

	if (!digits || (digits < length && !suffix))
		return false;
	*count = ldexp(strtod(text, NULL), suffix ? 10 * (int)(suffix - suffixes + 1) : 0);
	return true;
}

const char *gres_read_item(const char *at, struct gres_item *item)
{
	*item = (struct gres_item){ at, "", strcspn(at, ":,("), 0, 1 };
	for (at += item->name_length; *at == ':';) {
		const size_t length = strcspn(++at, ":,(");
		const bool is_count = at[length] != ':' && read_count(at, length, &item->count);

		if (!is_count && !is_word(at, length, "no_consume")) {
			item->type = at;
			item->type_length = length;
		}
		at += length;
	}
	if (*at == '(')
		at = strchrnul(at, ')');
	at = strchrnul(at, ',');
	return at + (*at == ',');
}

static uint32_t capped_sum(uint32_t sum, double more)
{
	return (uint32_t)fmin(sum + more, MOST_OF_A_KIND);
}

struct gres_gpus gres_count_gpus(const char *list, const char *type)
{
	struct gres_gpus gpus = { 0 };
	struct gres_item item;

	while (*list) {
		list = gres_read_item(list, &item);
		if (*type && !is_word(item.type, item.type_length, type))
			continue;
		if (is_word(item.name, item.name_length, "gpu"))
			gpus.parts = capped_sum(
				gpus.parts,
				item.count * gpu_type_parts(item.type, item.type_length));
		else if (is_word(item.name, item.name_length, "shard"))
			gpus.shards = capped_sum(gpus.shards, item.count);
		else if (is_word(item.name, item.name_length, "mps"))
			gpus.mps = capped_sum(gpus.mps, item.count);
	}
	return gpus;
}
