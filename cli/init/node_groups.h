/* node_groups.h - a cluster's nodes, in groups of alike ones, with what is known of their power */

#ifndef CLI_INIT_NODE_GROUPS_H
#define CLI_INIT_NODE_GROUPS_H

#include <stdio.h>

#include "cli/calibration/power_fit.h"
#include "conf/name_table.h"
#include "conf/refusal.h"

struct node_group {
	uint32_t cpus;
	bool may_sleep;
	size_t node_count;
	char *names; /* a host list, once node_groups_finish() has run */
	struct power_readings from_file, from_counters;
};

/* All zero is empty. Its functions exit without memory. */
struct node_groups {
	struct name_table hardware; /* a description for each group */
	struct node_group *groups;
	size_t group_capacity;
	struct name_table node_names;
	uint32_t *group_of_node;
	size_t node_capacity;
};

/* Nodes with the same description of their hardware form a group, which this returns. */
struct node_group *node_groups_add_node(struct node_groups *groups, const char *name,
                                        const char *hardware, uint32_t cpus);

/* The group of a node, or NULL if there is no such node. */
struct node_group *node_groups_find(const struct node_groups *groups, const char *name);

/* Call it after the last node. */
void node_groups_finish(struct node_groups *groups);
void node_groups_clear(struct node_groups *groups);

/* The site's own readings of a group if there are any, else those of Slurm's counters. */
static inline const struct power_readings *group_readings(const struct node_group *group)
{
	return group->from_file.count ? &group->from_file : &group->from_counters;
}

/* Where a group's watts come from, or why they are blank, for the caller to free. */
char *group_provenance(const struct node_group *group);

/* In readings.c: adds the readings of a CSV file of node, busy_cpus and watts. */
bool node_groups_read_readings(struct node_groups *groups, const char *path,
                               struct conf_error *error);

/* In starter.c: writes a commented energy.conf. */
void node_groups_print_conf(const struct node_groups *groups, FILE *stream);

#endif
