/* stated.h - what an energy.conf states */

#ifndef CONF_STATED_H
#define CONF_STATED_H

#include "core/model.h"

/* What `senergy init` writes for watts that it does not know. A file that holds it is refused. */
#define CONF_BLANK "FILL IN"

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

#endif
