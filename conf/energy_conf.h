/* energy_conf.h - energy.conf, read and checked */

#ifndef CONF_ENERGY_CONF_H
#define CONF_ENERGY_CONF_H

#include "core/model.h"

/* Limits, each far above what a real site needs. docs/configuration.md lists them. */
enum {
	CONF_MAX_BYTES = 32 << 20, /* with all that the file includes */
	CONF_MAX_NODES = 1000000,
	CONF_MAX_ENTRIES = 250000,
	CONF_MAX_CPUS = 65535, /* on one node, as in Slurm */
};

/* What `senergy init` writes for watts that it does not know. A file that holds it is refused. */
#define CONF_BLANK "FILL IN"

/* Why a file was refused, as "FILE:LINE: cause; cure", with control characters escaped. */
struct conf_error {
	char text[1024];
};

struct energy_conf {
	struct policy policy;
	/* One class for each entry of `nodes`, DEFAULT included, and the named nodes in the
	 * order of the file, all NODE_ALWAYS_ON.
	 */
	struct cluster cluster;
	const char *const *node_names;
	const char *const *class_names; /* each entry's `names`, as written */
	const char *metrics_file;       /* NULL for none */
	bool max_delay_stated;          /* by the file, rather than left at its default */
};

/* Safe inside slurmctld: no input makes it exit, block or leak.
 * Returns NULL and fills `error` if the file is refused.
 */
struct energy_conf *energy_conf_read(const char *path, struct conf_error *error);
void energy_conf_destroy(struct energy_conf *conf);

/* The class of the entry that names a node, else of DEFAULT. False if there is neither. */
bool energy_conf_find_class(const struct energy_conf *conf, const char *node_name,
                            uint32_t *class_index);

/* The index of a node that an entry names. False if none does. */
bool energy_conf_find_node(const struct energy_conf *conf, const char *node_name, uint32_t *node);

#endif
