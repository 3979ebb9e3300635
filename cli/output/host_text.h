/* host_text.h - node names folded into a Slurm host list */

#ifndef CLI_OUTPUT_HOST_TEXT_H
#define CLI_OUTPUT_HOST_TEXT_H

#include "core/nodeset.h"

/* All zero is empty. */
struct host_text {
	struct hostlist *names;
	size_t count;
};

void host_text_add(struct host_text *hosts, const char *name);

/* Such as "n[01-04,07]", in the order added, for the caller to free. Leaves `hosts` empty. */
char *host_text_finish(struct host_text *hosts);

/* The same for the members of a set. */
char *host_text_of_set(const struct nodeset *set, const char *const *node_names);

#endif
