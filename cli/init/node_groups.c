/* node_groups.c - a cluster's nodes, in groups of alike ones, with what is known of their power */

#include "cli/init/node_groups.h"

#include "cli/output/figures.h"
#include "cli/output/host_text.h"
#include "cli/output/message.h"
#include "core/array.h"

struct node_group *survey_add_node(struct survey *survey, const char *name, const char *hardware,
                                   uint32_t cpus)
{
	uint32_t group, node;

	if (must_add_name(&survey->hardware, hardware, &group)) {
		survey->groups =
			must(array_reserve(survey->groups, &survey->group_capacity,
		                           survey->hardware.count, sizeof(*survey->groups)));
		survey->groups[group] = (struct node_group){ .cpus = cpus };
	}
	must_add_name(&survey->node_names, name, &node);
	survey->group_of_node = must(array_reserve(survey->group_of_node, &survey->node_capacity,
	                                           survey->node_names.count, sizeof(group)));
	survey->group_of_node[node] = group;
	survey->groups[group].node_count++;
	return &survey->groups[group];
}

struct node_group *survey_find(const struct survey *survey, const char *name)
{
	uint32_t node;

	if (!name_table_find(&survey->node_names, name, &node))
		return NULL;
	return &survey->groups[survey->group_of_node[node]];
}

void survey_finish(struct survey *survey)
{
	struct host_text *lists = must(calloc(survey->hardware.count + 1, sizeof(*lists)));

	for (size_t node = 0; node < survey->node_names.count; node++)
		host_text_add(&lists[survey->group_of_node[node]], survey->node_names.names[node]);
	for (size_t group = 0; group < survey->hardware.count; group++)
		survey->groups[group].names = host_text_finish(&lists[group]);
	free(lists);
}

void survey_clear(struct survey *survey)
{
	for (size_t group = 0; group < survey->hardware.count; group++)
		free(survey->groups[group].names);
	name_table_clear(&survey->hardware);
	name_table_clear(&survey->node_names);
	free(survey->groups);
	free(survey->group_of_node);
	*survey = (struct survey){ 0 };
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
