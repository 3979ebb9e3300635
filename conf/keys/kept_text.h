/* kept_text.h - text that must outlive the parsed file */

#ifndef CONF_KEYS_KEPT_TEXT_H
#define CONF_KEYS_KEPT_TEXT_H

#include "conf/keys/group.h"
#include "conf/name_table.h"

/* Sets *copy to the table's copy of `text`. */
static inline bool keep_text(const struct group *group, struct name_table *texts, const char *text,
                             const char **copy)
{
	uint32_t number;

	if (name_table_add(texts, text, &number) == NAME_NO_MEMORY)
		return refuse_for_memory(group->error, group_place(group, NULL));
	*copy = texts->names[number];
	return true;
}

static inline bool keep_place(const struct group *group, struct name_table *texts, const char *key,
                              struct place *place)
{
	*place = group_place(group, key);
	return keep_text(group, texts, place->file, &place->file);
}

#endif
