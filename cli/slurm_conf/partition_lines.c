/* partition_lines.c - the PartitionName lines of a slurm.conf */

#include "cli/slurm_conf/partition_lines.h"

#include <math.h>
#include <strings.h>

#include "cli/output/message.h"
#include "cli/slurm_conf/value.h"

enum {
	MAX_PARTITIONS = 10000
};

enum key {
	KEY_NODES,
	KEY_DEFAULT,
	KEY_STATE,
	KEY_TIER,
	KEY_PRIORITY,
	KEY_MAX_TIME,
	KEY_DEFAULT_TIME,
	KEY_SUSPEND_TIME,
	KEY_MEMORY_PER_CPU,
	KEY_MEMORY_PER_NODE,
	KEY_OVERSUBSCRIBE,
	KEY_EXCLUSIVE,
	KEY_LEAST_LOADED,
	KEY_COUNT,
};

static const struct key_name key_names[] = {
	{ "Nodes", KEY_NODES },
	{ "Default", KEY_DEFAULT },
	{ "State", KEY_STATE },
	{ "PriorityTier", KEY_TIER },
	{ "Priority", KEY_PRIORITY },
	{ "MaxTime", KEY_MAX_TIME },
	{ "DefaultTime", KEY_DEFAULT_TIME },
	{ "SuspendTime", KEY_SUSPEND_TIME },
	{ "DefMemPerCPU", KEY_MEMORY_PER_CPU },
	{ "DefMemPerNode", KEY_MEMORY_PER_NODE },
	{ "OverSubscribe", KEY_OVERSUBSCRIBE },
	{ "Shared", KEY_OVERSUBSCRIBE },
	{ "Exclusive", KEY_EXCLUSIVE },
	{ "LLN", KEY_LEAST_LOADED },
	{ 0 },
};

/* A line's keys, over those of the DEFAULT lines above it. */
struct partition_keys {
	const struct key_value *pairs[KEY_COUNT];
};

struct partition_reader {
	struct site_conf *conf;
	const struct node_lists *lists;
	struct default_memory site_memory;
	bool site_spreads_jobs;
	struct partition_keys defaults;
};

static bool read_times(const struct key_value *const *pairs, struct site_partition *partition,
                       struct conf_error *error)
{
	partition->max_seconds = INFINITY;
	partition->suspend_after_seconds = NAN;
	if (!value_time_limit(pairs[KEY_MAX_TIME], &partition->max_seconds, error))
		return false;
	partition->default_seconds = partition->max_seconds;
	return value_time_limit(pairs[KEY_DEFAULT_TIME], &partition->default_seconds, error) &&
	       value_suspend_time(pairs[KEY_SUSPEND_TIME], &partition->suspend_after_seconds,
	                          error);
}

static bool add_partition(const struct partition_reader *reader, const char *name,
                          const struct key_value *const *pairs, struct conf_error *error)
{
	struct site_partition partition = {
		.name = name,
		.nodes = must(nodeset_create(reader->conf->node_count)),
		.priority_tier = 1,
		.memory = reader->site_memory,
		.is_up = !pairs[KEY_STATE] || value_starts_with(pairs[KEY_STATE], "UP"),
		.exclusive = value_starts_with(pairs[KEY_OVERSUBSCRIBE], "EXCLUSIVE") ||
		             value_starts_with(pairs[KEY_EXCLUSIVE], "NODE") ||
		             value_starts_with(pairs[KEY_EXCLUSIVE], "TOPO"),
		.oversubscribes = value_starts_with(pairs[KEY_OVERSUBSCRIBE], "FORCE") &&
		                  strcasecmp(pairs[KEY_OVERSUBSCRIBE]->value, "FORCE:1") != 0,
	};
	const bool read =
		node_lists_read(reader->lists, pairs[KEY_NODES], partition.nodes, error) &&
		value_number(pairs[KEY_TIER], UINT16_MAX, &partition.priority_tier, error) &&
		value_number(pairs[KEY_PRIORITY], UINT16_MAX, &partition.priority_tier, error) &&
		read_times(pairs, &partition, error) &&
		value_default_memory(pairs[KEY_MEMORY_PER_CPU], pairs[KEY_MEMORY_PER_NODE],
	                             &partition.memory, error) &&
		value_flag(pairs[KEY_DEFAULT], &partition.is_default, error) &&
		value_flag(pairs[KEY_LEAST_LOADED], &partition.least_loaded, error);

	partition.least_loaded |= reader->site_spreads_jobs;
	site_conf_add_partition(reader->conf, &partition);
	return read;
}

static bool read_line(struct partition_reader *reader, const struct statement *statement,
                      struct conf_error *error)
{
	const struct key_value *name = statement->pairs;
	struct partition_keys keys = reader->defaults;

	if (strcasecmp(name->value, "DEFAULT") == 0)
		return statement_pick(statement, key_names, reader->defaults.pairs, error);
	if (!*name->value)
		return refuse(error, name->place, "PartitionName is empty");
	if (reader->conf->partition_count == MAX_PARTITIONS)
		return refuse(error, name->place, "more than the limit of %d partitions",
		              MAX_PARTITIONS);
	return statement_pick(statement, key_names, keys.pairs, error) &&
	       add_partition(reader, name->value, keys.pairs, error);
}

bool partition_lines_read(const struct statements *list, const struct node_lists *lists,
                          struct site_conf *conf, struct conf_error *error)
{
	struct partition_reader reader = {
		.conf = conf,
		.lists = lists,
		.site_spreads_jobs =
			value_contains(statements_find(list, "SelectTypeParameters"), "CR_LLN"),
	};
	bool read = value_default_memory(statements_find(list, "DefMemPerCPU"),
	                                 statements_find(list, "DefMemPerNode"),
	                                 &reader.site_memory, error);

	for (size_t i = 0; read && i < list->count; i++) {
		if (statement_is(&list->items[i], "PartitionName"))
			read = read_line(&reader, &list->items[i], error);
	}
	return read;
}
