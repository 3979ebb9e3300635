/* node_lists.h - the nodes that a list of hosts, NodeSets or ALL stands for */

#ifndef CLI_SLURM_CONF_NODE_LISTS_H
#define CLI_SLURM_CONF_NODE_LISTS_H

#include "cli/slurm_conf/site_conf.h"
#include "cli/slurm_conf/statement.h"

/* All zero but for `conf`, whose nodes must all be there, is a site without NodeSets. */
struct node_lists {
	const struct site_conf *conf;
	bool has_dynamic_nodes; /* so a list may name nodes that are not defined */
	struct name_table set_names;
	struct nodeset **sets;
	size_t set_capacity;
};

void node_lists_release(struct node_lists *lists);

/* Takes in a NodeSet line. */
bool node_lists_define_set(struct node_lists *lists, const struct statement *statement,
                           struct conf_error *error);

/* Adds the nodes that the pair's value names, if it is not NULL. */
bool node_lists_read(const struct node_lists *lists, const struct key_value *pair,
                     struct nodeset *nodes, struct conf_error *error);

/* The same for a list in which a fault or a name that is not known does no harm. */
void node_lists_add_known(const struct node_lists *lists, const char *list, struct nodeset *nodes);

#endif
