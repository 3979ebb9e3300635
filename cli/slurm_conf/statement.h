/* statement.h - the lines of a slurm.conf, as keys and values */

#ifndef CLI_SLURM_CONF_STATEMENT_H
#define CLI_SLURM_CONF_STATEMENT_H

#include "conf/name_table.h"
#include "conf/refusal.h"

enum {
	SLURM_CONF_MAX_BYTES = 32 << 20, /* with all that the file includes */
	SLURM_CONF_MAX_FILES = 10000,
	SLURM_CONF_MAX_DEPTH = 16, /* of files within files */
};

struct key_value {
	const char *key, *value;
	struct place place;
};

/* A line, with those that continue it. Its first key says what it is about. */
struct statement {
	struct key_value *pairs;
	size_t pair_count;
	const char *stray_text; /* the rest of it, if that is no Key=Value; else NULL */
};

/* All zero is empty. */
struct statements {
	struct statement *items;
	size_t count, capacity;
	struct name_table texts; /* holds every string */
};

/* Reads a file and those that it includes. Release the list whatever the result. */
bool statements_read(struct statements *list, const char *path, struct conf_error *error);
void statements_release(struct statements *list);

/* Whether the statement's first key is `key`, in any case. */
bool statement_is(const struct statement *statement, const char *key);

/* The last statement that sets `key`, as its first pair; else NULL. */
const struct key_value *statements_find(const struct statements *list, const char *key);

/* A key's spelling, and the index under which statement_pick() files it. */
struct key_name {
	const char *name;
	size_t index;
};

/* Files the pairs whose keys are among `names`, which end with a NULL name, over whatever `picked`
 * holds. Refuses a statement that has stray text.
 */
bool statement_pick(const struct statement *statement, const struct key_name *names,
                    const struct key_value **picked, struct conf_error *error);

#endif
