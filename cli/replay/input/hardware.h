/* hardware.h - the nodes of a replay: energy.conf's, or a site's with energy.conf's watts */

#ifndef CLI_REPLAY_INPUT_HARDWARE_H
#define CLI_REPLAY_INPUT_HARDWARE_H

#include "cli/slurm_conf/site_conf.h"
#include "conf/energy_conf.h"

/* What is known of a node besides its class. */
struct node_facts {
	const char *name;
	uint32_t entry;               /* of energy.conf */
	uint32_t site_index;          /* in the site's configuration */
	uint32_t weight;              /* the site's own */
	uint64_t memory_mb;           /* UINT64_MAX where jobs do not use it up */
	double suspend_after_seconds; /* the site's own; INFINITY for never */
};

struct hardware {
	const struct energy_conf *conf;
	const struct site_conf *site; /* or NULL */
	struct cluster cluster;       /* a class for each entry and size of node */
	struct node_facts *facts;
	bool has_gpus, limits_memory;
	double suspend_after_seconds; /* the shortest of any node */

	struct node_class *classes;
	struct node *nodes;
};

void hardware_from_conf(struct hardware *hardware, const struct energy_conf *conf);

/* Takes the nodes that can run jobs. Those that a live site has out of service are kept, since
 * that says little about the past. Returns false after saying why there are none.
 */
bool hardware_from_site(struct hardware *hardware, const struct energy_conf *conf,
                        const struct site_conf *site, bool is_live);

void hardware_release(struct hardware *hardware);

/* When an idle node sleeps, given a SuspendTime to try, or NAN for the site's own. A node that
 * the site exempts from its power saving stays exempt.
 */
double hardware_suspend_seconds(const struct hardware *hardware, size_t node, double tried_seconds);

#endif
