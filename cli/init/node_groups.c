/* node_groups.c - a cluster's nodes, in groups of alike ones, with what is known of their power */

#include "cli/init/node_groups.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "cli/output/figures.h"
#include "cli/output/host_text.h"
#include "cli/output/message.h"

static char *hardware_of(const struct site_node *node)
{
	return text_printf("CPUs=%u Sockets=%u CoresPerSocket=%u RealMemory=%" PRIu64 "%s%s%s%s",
	                   node->cpus, node->sockets, node->cores_per_socket, node->memory_mib,
	                   *node->features ? " Features=" : "", node->features,
	                   *node->gres ? " Gres=" : "", node->gres);
}

/* The number of the node's group. */
static uint32_t describe(struct node_groups *groups, const struct site_node *node)
{
	char *hardware = hardware_of(node);
	uint32_t number;

	must_add_name(&groups->hardware, hardware, &number);
	free(hardware);
	return number;
}

static void add_node(struct node_groups *groups, uint32_t number, const struct site_node *node)
{
	const struct metered_node metered = { .entry = number,
		                              .cpus = node->cpus,
		                              .gpus = node->gpus };
	struct node_group *group = &groups->groups[number];

	group->cpus = node->cpus;
	group->gpus = node->gpus;
	group->may_sleep |= isfinite(node->suspend_after_seconds);
	group->node_count++;
	readings_add_node(&groups->from_file, node->name, metered);
	readings_add_node(&groups->from_counters, node->name, metered);
}

struct node_groups node_groups_create(const struct site_conf *site)
{
	struct node_groups groups = { 0 };

	for (size_t i = 0; i < site->node_count; i++) {
		if (site->nodes[i].condition != NODE_FUTURE)
			describe(&groups, &site->nodes[i]);
	}

	const size_t count = groups.hardware.count;
	struct host_text *lists = must(calloc(count + 1, sizeof(*lists)));

	groups.groups = must(calloc(count + 1, sizeof(*groups.groups)));
	groups.from_file = readings_create(count);
	groups.from_counters = readings_create(count);
	for (size_t i = 0; i < site->node_count; i++) {
		if (site->nodes[i].condition == NODE_FUTURE)
			continue;

		const uint32_t number = describe(&groups, &site->nodes[i]);

		add_node(&groups, number, &site->nodes[i]);
		host_text_add(&lists[number], site->nodes[i].name);
	}
	for (size_t i = 0; i < count; i++)
		groups.groups[i].names = host_text_finish(&lists[i]);
	free(lists);
	return groups;
}

void node_groups_clear(struct node_groups *groups)
{
	for (size_t group = 0; group < groups->hardware.count; group++)
		free(groups->groups[group].names);
	name_table_clear(&groups->hardware);
	readings_clear(&groups->from_file);
	readings_clear(&groups->from_counters);
	free(groups->groups);
	*groups = (struct node_groups){ 0 };
}

void node_groups_fit(struct node_groups *groups)
{
	for (size_t i = 0; i < groups->hardware.count; i++) {
		const struct entry_readings *own = &groups->from_file.entries[i];
		const struct entry_readings *counted = &groups->from_counters.entries[i];
		struct node_group *group = &groups->groups[i];

		group->from_file =
			own->count > 0 || (counted->count == 0 && flaws_total(own->left_out));
		group->fit = power_fit(group->from_file ? own : counted, NULL);
	}
}

static char *describe_fit(const struct node_group *group)
{
	const struct power_fit *fit = &group->fit;
	const struct figure count =
		count_figure(fit->used_count, group->from_file ? "reading" : "energy counter");

	if (fit->used_count == 0)
		return text_printf("%s", flaws_total(fit->left_out)
		                                 ? "no usable readings"
		                                 : "no readings, and no energy counters");
	if (fit->shortfall)
		return text_printf("%s, but %s", count.text, fit->shortfall);
	if (!power_fit_shows_error(fit))
		return text_printf("fitted to %s, too few to show an error", count.text);
	return text_printf("fitted to %s, with an RMS error of %.1f W", count.text,
	                   fit->error_watts);
}

char *group_provenance(const struct node_group *group)
{
	const char *caveat = group->fit.caveat;
	char *fit = describe_fit(group), *flaws = flaws_text(group->fit.left_out);
	char *text = text_printf("%s%s%s%s%s", fit, *flaws ? "; left out " : "", flaws,
	                         caveat ? "; " : "", caveat ? caveat : "");

	free(fit);
	free(flaws);
	return text;
}
