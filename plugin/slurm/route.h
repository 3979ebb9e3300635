/* route.h - one way for a job to start: a partition, with a reservation, QOS and features
 *
 * Slurm's queue has a record for each route of each job. A route outlives the locks, so its
 * pointers are only compared until route_take() has found them among the job's own.
 */

#ifndef PLUGIN_SLURM_ROUTE_H
#define PLUGIN_SLURM_ROUTE_H

#include "plugin/slurm/compat.h"

struct route {
	uint32_t job_id;
	uint32_t priority;
	part_record_t *partition;
	slurmctld_resv_t *reservation; /* one of several, or a magnetic one; else NULL */
	slurmdb_qos_rec_t *qos;
	bool preferred_features;
};

struct route route_of(const job_queue_rec_t *record);

/* Whether the job could still go by the route's partition. */
bool route_has_partition(const struct route *route, const job_record_t *job);

/* Whether two routes whose partitions the job has differ, for it, only in their nodes. */
bool route_gives_same_terms(const struct route *route, const struct route *other,
                            const job_record_t *job);

/* The same for all of the route, whose pointers are then good until the locks are let go. */
bool route_is_open(const struct route *route, const job_record_t *job);

/* Sets the job to start by this route, until route_leave(). False if it no longer can. */
bool route_take(const struct route *route, job_record_t *job);
void route_leave(job_record_t *job);

#endif
