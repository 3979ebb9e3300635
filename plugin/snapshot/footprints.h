/* footprints.h - what Slurm says that a request takes of each class of node
 *
 * Slurm is asked once for each distinct request and kind of node, and the answers are kept from one
 * pass to the next. Call all of these under the write locks.
 */

#ifndef PLUGIN_SNAPSHOT_FOOTPRINTS_H
#define PLUGIN_SNAPSHOT_FOOTPRINTS_H

#include "core/online/bookkeeping/idmap.h"
#include "core/online/bookkeeping/waiting_job.h"
#include "plugin/snapshot/allowed_nodes.h"

/* How one request fits one set of nodes. */
struct fit {
	bitstr_t *nodes;              /* those that can serve it; NULL if it can never run there */
	struct shape shape;           /* for the decision, with either */
	struct extras_request extras; /* this, for a job whose CPUs may lie anywhere, */
	const struct footprint *footprints; /* or these */
	uint32_t least_cpus, most_cpus;     /* in all, by the class that it gets */
	uint32_t most_nodes;
	bitstr_t *when_idle;     /* stock Slurm's choice on an idle cluster; empty if it has none */
	double idle_speed;       /* of those; INFINITY for none */
	bool idle_choice_stands; /* they are all up and awake, in this pass */
	/* For the caller, and zeroed for each pass: */
	const struct allowed_nodes *allowed;
	const struct allowed_nodes *safe; /* by its pace, where that is unknown */
	struct footprint by_class[];
};

/* Start it zeroed, and clear it when the inventory changes. */
struct fits {
	struct idmap by_request;
	struct fit **each;
	size_t count, capacity;
	time_t partition_stamp;
	bitstr_t *awake;       /* and up, in this pass */
	double asking_seconds; /* likewise */
	bool full;
	bool out_of_memory;
};

/* Any fit of an earlier pass may be dropped. */
void fits_begin_pass(struct fits *fits);
void fits_clear(struct fits *fits);

/* For a job that is set to a route. NULL without memory, and for a new request once a pass has
 * spent its time on asking or knows a few thousand.
 */
struct fit *fits_find(struct fits *fits, const struct inventory *inventory, job_record_t *job,
                      const struct allowed_nodes *among);

#endif
