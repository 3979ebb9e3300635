/* host_list.h - the names in a Slurm host list, safely */

#ifndef CONF_HOST_LIST_H
#define CONF_HOST_LIST_H

#include <stddef.h>

enum {
	HOST_NAME_MAX_BYTES = 255
};

/* A walk over the names of a list such as "gpu[01-04,07],login". */
struct host_list {
	const char *rest;       /* of the text */
	struct hostlist *names; /* what is left of the term before it */
	char name[HOST_NAME_MAX_BYTES + 1];
	const char *fault; /* why the walk ended early; else NULL */
};

/* Checks `text`, which must outlive the walk, without expanding it. Returns how many names it
 * holds; on a fault, or for more than CONF_MAX_NODES, the walk is empty and has `fault` set.
 */
size_t host_list_open(struct host_list *list, const char *text);

/* The next name, good until the next call. NULL at the end, or with `fault` set. */
const char *host_list_next(struct host_list *list);

void host_list_close(struct host_list *list);

#endif
