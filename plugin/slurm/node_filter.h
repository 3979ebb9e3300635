/* node_filter.h - the nodes that a job may use, before any test of its size
 *
 * Call all of these under the write locks, with the job set to a route. A bitmap that is returned
 * is for the caller to free.
 */

#ifndef PLUGIN_SLURM_NODE_FILTER_H
#define PLUGIN_SLURM_NODE_FILTER_H

#include "plugin/slurm/mask.h"

/* The nodes of the job's partition that its options and features permit. */
bitstr_t *node_filter_permitted(struct masks *masks, job_record_t *job);

/* The same among any nodes, in place. */
void node_filter_drop_unwanted(struct masks *masks, job_record_t *job, bitstr_t *nodes);

/* Those of `nodes` that could take the job at this moment, if they have room: they are up, and
 * neither reserved nor completing.
 */
bitstr_t *node_filter_ready(job_record_t *job, bitstr_t *nodes);

/* Those of `nodes` that are up, or rebooting to come back. */
bitstr_t *node_filter_expected(bitstr_t *nodes);

/* Up to `count` of `nodes`, the idle ones first. A test of a few is much quicker than of all. */
bitstr_t *node_filter_sample(bitstr_t *nodes, uint32_t count);

/* The advance reservations of some nodes, but for the job's own. Either time is 0 for none. */
struct reserved_times {
	time_t next_start; /* the first at or after the time given */
	time_t first_end;
};

struct reserved_times node_filter_reserved_times(const job_record_t *job, bitstr_t *nodes,
                                                 time_t from);

/* Whether a reservation with the flag REPLACE may take any of `nodes` while it is idle. */
bool node_filter_may_refill_reservation(bitstr_t *nodes);

/* Whether a reservation, now or later, is for some of a node's cores. */
bool node_filter_has_reserved_cores(int index);

/* Whether the job would close a node to another partition's jobs, even with CPUs to spare. Slurm
 * mixes two partitions' jobs only if neither oversubscribes, and both or neither have FORCE.
 */
bool node_filter_would_shut_others_out(const job_record_t *job, int index);

/* Those of `nodes` that are in no reservation, now or later. */
bitstr_t *node_filter_never_reserved(bitstr_t *nodes);

/* The nodes of a list of partitions, or of the default one for none. A read lock will do. */
bitstr_t *node_filter_of_partitions(const char *list);

#endif
