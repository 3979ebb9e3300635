/* slurm_conf_fuzz.c - a slurm.conf is refused in printable words, or gives a sound site */

#include "cli/slurm_conf/constraint.h"
#include "cli/slurm_conf/slurm_conf_file.h"
#include "tests/fuzz/harness.h"

static void check_site(const struct site_conf *conf)
{
	struct nodeset *nodes = nodeset_create(conf->node_count);

	for (size_t i = 0; i < conf->node_count; i++) {
		assert(conf->nodes[i].cpus > 0 && conf->nodes[i].suspend_after_seconds >= 0);
		assert(site_conf_node_index(conf, conf->nodes[i].name) == i);
	}
	for (size_t i = 0; i < conf->partition_count; i++) {
		const struct site_partition *partition = &conf->partitions[i];

		assert(partition->max_seconds > 0 && partition->default_seconds > 0);
		assert(site_conf_partition(conf, partition->name) == partition);
	}
	/* Any text will do for a constraint. */
	if (constraint_nodes(conf, conf->cluster_name, nodes) == CONSTRAINT_INVALID)
		assert(nodeset_count(nodes) == 0);
	nodeset_destroy(nodes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct site_conf conf = { 0 };
	struct conf_error error;

	harness_set_files(data, size);
	if (slurm_conf_file_read(&conf, HARNESS_INPUT, &error))
		check_site(&conf);
	else
		harness_check_refusal(&error);
	site_conf_release(&conf);
	return 0;
}
