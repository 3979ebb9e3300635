/* host_text.c - node names folded into a Slurm host list */

#include "cli/output/host_text.h"

#include <stdlib.h>

#include <slurm/slurm.h>

#include "cli/output/message.h"

void host_text_add(struct host_text *hosts, const char *name)
{
	if (!hosts->names)
		hosts->names = must(slurm_hostlist_create(NULL));
	slurm_hostlist_push_host(hosts->names, name);
	hosts->count++;
}

char *host_text_finish(struct host_text *hosts)
{
	char *text = NULL;

	if (!hosts->names)
		return must(calloc(1, 1));
	for (size_t size = 256; !text; size *= 4) {
		text = must(malloc(size));
		if (slurm_hostlist_ranged_string(hosts->names, size, text) < 0) {
			free(text);
			text = NULL;
		}
	}
	slurm_hostlist_destroy(hosts->names);
	*hosts = (struct host_text){ 0 };
	return text;
}

char *host_text_of_set(const struct nodeset *set, const char *const *node_names)
{
	struct host_text hosts = { 0 };

	for (size_t node = nodeset_next(set, 0); node < set->node_count;
	     node = nodeset_next(set, node + 1))
		host_text_add(&hosts, node_names[node]);
	return host_text_finish(&hosts);
}
