/* describe_site.c - print the description of a site, from a slurm.conf or else from the cluster */

#include <inttypes.h>
#include <stdlib.h>

#include "cli/output/host_text.h"
#include "cli/output/message.h"
#include "cli/slurm_conf/running_conf.h"
#include "cli/slurm_conf/slurm_conf_file.h"

static void print_settings(const struct site_conf *conf)
{
	static const char *const units[] = { "cpus", "cores", "sockets", "nodes" };

	printf("cluster %s allocates=%s%s%s%s\n", conf->cluster_name, units[conf->allocation_unit],
	       conf->allocates_memory ? ",memory" : "", conf->backfills ? " backfills" : "",
	       conf->preempts ? " preempts" : "");
}

static void print_node(const struct site_node *node)
{
	static const char *const conditions[] = { "", " out-of-service", " future" };

	printf("node %s cpus=%u layout=%ux%ux%u memory=%" PRIu64
	       " gpus=%u features=%s weight=%u suspend=%.0f%s\n",
	       node->name, node->cpus, node->sockets, node->cores_per_socket,
	       node->threads_per_core, node->memory_mib, node->gpus, node->features, node->weight,
	       node->suspend_after_seconds, conditions[node->condition]);
}

static void print_partition(const struct site_conf *conf, const struct site_partition *partition)
{
	char *nodes = host_text_of_set(partition->nodes, conf->node_names.names);

	printf("partition %s nodes=%s tier=%u time=%.0f/%.0f memory=%" PRIu64 "c/%" PRIu64
	       "n%s%s%s%s%s\n",
	       partition->name, nodes, partition->priority_tier, partition->default_seconds,
	       partition->max_seconds, partition->memory.per_cpu_mib,
	       partition->memory.per_node_mib, partition->is_default ? " default" : "",
	       partition->is_up ? "" : " closed", partition->exclusive ? " exclusive" : "",
	       partition->oversubscribes ? " oversubscribes" : "",
	       partition->least_loaded ? " least-loaded" : "");
	free(nodes);
}

static void print_site(const struct site_conf *conf)
{
	print_settings(conf);
	for (size_t i = 0; i < conf->node_count; i++)
		print_node(&conf->nodes[i]);
	for (size_t i = 0; i < conf->partition_count; i++)
		print_partition(conf, &conf->partitions[i]);
	for (size_t i = 0; i < conf->spare_nodes_count; i++) {
		char *nodes = host_text_of_set(conf->spare_nodes[i].nodes, conf->node_names.names);

		printf("spare %u of %s\n", conf->spare_nodes[i].count, nodes);
		free(nodes);
	}
}

static bool read_cluster(struct site_conf *conf)
{
	struct site site;
	const bool answered = site_open_or_explain(&site);

	if (answered)
		running_conf_read(conf, &site);
	site_close(&site);
	return answered;
}

int main(int argc, char **argv)
{
	struct site_conf conf = { 0 };
	struct conf_error error;
	const bool read =
		argc > 1 ? slurm_conf_file_read(&conf, argv[1], &error) : read_cluster(&conf);

	if (read)
		print_site(&conf);
	else if (argc > 1)
		message_refusal(&error);
	site_conf_release(&conf);
	return read ? EXIT_OK : EXIT_BAD_INPUT;
}
