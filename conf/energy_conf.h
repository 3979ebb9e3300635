/* energy_conf.h - energy.conf, read and checked */

#ifndef CONF_ENERGY_CONF_H
#define CONF_ENERGY_CONF_H

#include "core/model.h"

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
};

/* Safe inside slurmctld: no input makes it exit, block or leak.
 * Returns NULL and fills `error` if the file is refused.
 */
struct energy_conf *energy_conf_read(const char *path, struct conf_error *error);
void energy_conf_destroy(struct energy_conf *conf);

/* The class of the entry that names a node, else of DEFAULT. False if there is neither. */
bool energy_conf_find_class(const struct energy_conf *conf, const char *node_name,
                            uint32_t *class_index);

#endif
