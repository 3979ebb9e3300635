/* node_groups.c - a cluster's nodes, in groups of alike ones, with what is known of their power */

#include "cli/init/node_groups.h"

#include "cli/output/figures.h"
#include "cli/output/host_text.h"
#include "cli/output/message.h"
#include "core/array.h"

struct node_group *node_groups_add_node(struct node_groups *groups, const char *name,
                                        const char *hardware, uint32_t cpus)
{
	uint32_t group, node;

	if (must_add_name(&groups->hardware, hardware, &group)) {
		groups->groups =
			must(array_reserve(groups->groups, &groups->group_capacity,
		                           groups->hardware.count, sizeof(*groups->groups)));
		groups->groups[group] = (struct node_group){ .cpus = cpus };
	}
	must_add_name(&groups->node_names, name, &node);
	groups->group_of_node = must(array_reserve(groups->group_of_node, &groups->node_capacity,
	                                           groups->node_names.count, sizeof(group)));
	groups->group_of_node[node] = group;
	groups->groups[group].node_count++;
	return &groups->groups[group];
}

struct node_group *node_groups_find(const struct node_groups *groups, const char *name)
{
	uint32_t node;

	if (!name_table_find(&groups->node_names, name, &node))
		return NULL;
	return &groups->groups[groups->group_of_node[node]];
}

void node_groups_finish(struct node_groups *groups)
{
	struct host_text *lists = must(calloc(groups->hardware.count + 1, sizeof(*lists)));

	for (size_t node = 0; node < groups->node_names.count; node++)
		host_text_add(&lists[groups->group_of_node[node]], groups->node_names.names[node]);
	for (size_t group = 0; group < groups->hardware.count; group++)
		groups->groups[group].names = host_text_finish(&lists[group]);
	free(lists);
}

void node_groups_clear(struct node_groups *groups)
{
	for (size_t group = 0; group < groups->hardware.count; group++)
		free(groups->groups[group].names);
	name_table_clear(&groups->hardware);
	name_table_clear(&groups->node_names);
	free(groups->groups);
	free(groups->group_of_node);
	*groups = (struct node_groups){ 0 };
}

char *group_provenance(const struct node_group *group)
{
	const struct power_readings *readings = group_readings(group);
	const struct power_fit fit = power_fit(readings);
	const struct figure count = count_figure(
		readings->count, readings == &group->from_file ? "reading" : "energy counter");

	if (readings->count == 0)
		return text_printf("no readings, and no energy counters");
	if (fit.shortfall)
		return text_printf("%s, but %s", count.text, fit.shortfall);
	if (readings->count == 2)
		return text_printf("fitted to %s, too few to show an error", count.text);
	return text_printf("fitted to %s, with an RMS error of %.1f W", count.text,
	                   fit.error_watts);
}
