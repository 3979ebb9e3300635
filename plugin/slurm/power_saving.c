/* power_saving.c - Slurm's power saving, as the model sees it */

#include "plugin/slurm/power_saving.h"

#include <string.h>

#include "plugin/slurm/node_filter.h"

/* "nodes:4" keeps any four of those nodes awake, which is no promise to any one of them. */
static void drop_excepted_nodes(bitstr_t *nodes)
{
	char *host_list = slurm_conf.suspend_exc_nodes;

	if (!host_list || !host_list[0] || strchr(host_list, ':'))
		return;

	bitstr_t *excepted = compat_nodes_named(host_list);

	bit_and_not(nodes, excepted);
	FREE_NULL_BITMAP(excepted);
}

static void drop_excepted_partitions(bitstr_t *nodes)
{
	const char *list = slurm_conf.suspend_exc_parts;

	if (!list || !list[0])
		return;

	bitstr_t *excepted = node_filter_of_partitions(list);

	bit_and_not(nodes, excepted);
	FREE_NULL_BITMAP(excepted);
}

bitstr_t *power_nodes_that_may_sleep(void)
{
	bitstr_t *nodes = bit_alloc(node_record_count);
	const node_record_t *node;

	for (int i = 0; (node = next_node(&i)); i++) {
		/* "Never" is stored as one of Slurm's special values, or as nothing. */
		if (node->suspend_time > 0 && node->suspend_time < NO_VAL)
			bit_set(nodes, i);
	}
	drop_excepted_nodes(nodes);
	drop_excepted_partitions(nodes);
	return nodes;
}

bitstr_t *power_nodes_awake(void)
{
	bitstr_t *nodes = bit_copy(avail_node_bitmap);
	const node_record_t *node;

	for (int i = 0; (node = next_node(&i)); i++) {
		if (IS_NODE_POWERED_DOWN(node))
			bit_clear(nodes, i);
	}
	return nodes;
}

bool power_must_boot(bitstr_t *nodes)
{
	const node_record_t *node;

	for (int i = (int)MAX(bit_ffs(nodes), 0); (node = next_node(&i)); i++) {
		if (bit_test(nodes, i) && (IS_NODE_POWERED_DOWN(node) || IS_NODE_POWERING_UP(node)))
			return true;
	}
	return false;
}

/* A node has timeouts of its own only where a partition gives it some. */
static double timeout_seconds(uint16_t of_node, uint16_t of_cluster)
{
	return of_node && of_node < NO_VAL16 ? of_node : of_cluster;
}

double power_suspend_seconds(const node_record_t *node)
{
	return timeout_seconds(node->suspend_timeout, slurm_conf.suspend_timeout);
}

/* slurmctld may see only at its next round that the node is up. */
double power_longest_wake_seconds(const node_record_t *node)
{
	return power_suspend_seconds(node) +
	       timeout_seconds(node->resume_timeout, slurm_conf.resume_timeout) + PERIODIC_TIMEOUT;
}

double power_watts(const node_record_t *node, const struct node_class *class, double added_watts)
{
	if (IS_NODE_FUTURE(node))
		return 0;
	if (IS_NODE_POWERED_DOWN(node) || (IS_NODE_DOWN(node) && IS_NODE_NO_RESPOND(node)))
		return class->sleep_watts;
	if (IS_NODE_POWERING_UP(node))
		return class->working_watts;
	return class_awake_watts(class, added_watts);
}
