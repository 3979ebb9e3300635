/* slurm_conf_file.c - a site as its slurm.conf describes it, for any release of Slurm */

#include "cli/slurm_conf/slurm_conf_file.h"

#include <math.h>

#include "cli/slurm_conf/node_lines.h"
#include "cli/slurm_conf/partition_lines.h"
#include "cli/slurm_conf/suspend_keys.h"
#include "cli/slurm_conf/value.h"

/* What is not set is as since Slurm 23.11: select/cons_tres with CR_Core_Memory. */
static void read_selection(const struct statements *list, struct site_conf *conf)
{
	const struct key_value *parameters = statements_find(list, "SelectTypeParameters");
	const bool is_linear = value_contains(statements_find(list, "SelectType"), "linear");

	if (is_linear)
		conf->allocation_unit = ALLOCATE_NODES;
	else if (value_contains(parameters, "CR_Socket"))
		conf->allocation_unit = ALLOCATE_SOCKETS;
	else if (value_contains(parameters, "CR_CPU") || value_contains(parameters, "CR_Memory"))
		conf->allocation_unit = ALLOCATE_CPUS;
	else
		conf->allocation_unit = ALLOCATE_CORES;
	conf->allocates_memory = parameters ? value_contains(parameters, "_Memory") : !is_linear;
}

static void read_scheduling(const struct statements *list, struct site_conf *conf)
{
	const struct key_value *preemption = statements_find(list, "PreemptType");

	conf->cluster_name = site_conf_text(conf, value_text(statements_find(list, "ClusterName")));
	conf->backfills = !value_contains(statements_find(list, "SchedulerType"), "builtin");
	conf->preempts = preemption && !value_contains(preemption, "none");
}

static bool read_node_sets(const struct statements *list, struct node_lists *lists,
                           struct conf_error *error)
{
	for (size_t i = 0; i < list->count; i++) {
		if (statement_is(&list->items[i], "NodeSet") &&
		    !node_lists_define_set(lists, &list->items[i], error))
			return false;
	}
	return true;
}

static bool read_power_saving(const struct statements *list, const struct node_lists *lists,
                              struct site_conf *conf, struct conf_error *error)
{
	struct suspend_keys saving = {
		.suspend_program = value_text(statements_find(list, "SuspendProgram")),
		.resume_program = value_text(statements_find(list, "ResumeProgram")),
		.suspend_after_seconds = INFINITY,
		.excepted_nodes = value_text(statements_find(list, "SuspendExcNodes")),
		.excepted_partitions = value_text(statements_find(list, "SuspendExcParts")),
	};

	if (!value_suspend_time(statements_find(list, "SuspendTime"), &saving.suspend_after_seconds,
	                        error))
		return false;
	suspend_keys_apply(&saving, lists, conf);
	return true;
}

static bool describe(const struct statements *list, const char *path, struct site_conf *conf,
                     struct conf_error *error)
{
	if (!node_lines_read(list, conf, error))
		return false;
	if (!conf->node_count)
		return refuse(error, (struct place){ path, 0 },
		              "it has no NodeName line, and includes no file that has");

	struct node_lists lists = {
		.conf = conf,
		.has_dynamic_nodes = statements_find(list, "MaxNodeCount") != NULL,
	};
	const bool read = read_node_sets(list, &lists, error) &&
	                  partition_lines_read(list, &lists, conf, error) &&
	                  read_power_saving(list, &lists, conf, error);

	node_lists_release(&lists);
	read_selection(list, conf);
	read_scheduling(list, conf);
	return read;
}

bool slurm_conf_file_read(struct site_conf *conf, const char *path, struct conf_error *error)
{
	struct statements list = { 0 };
	const bool read = statements_read(&list, path, error) && describe(&list, path, conf, error);

	statements_release(&list);
	return read;
}
