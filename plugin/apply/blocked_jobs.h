/* blocked_jobs.h - the jobs ahead that cannot start, and the nodes that they wait for
 *
 * A later job may have such a node only if it ends, by its time limit, before Slurm expects to need
 * the node. That is the rule of Slurm's backfill, and in any doubt the job is left to backfill
 * itself. Call all of these under the write locks, with the job set to its route.
 */

#ifndef PLUGIN_APPLY_BLOCKED_JOBS_H
#define PLUGIN_APPLY_BLOCKED_JOBS_H

#include "plugin/slurm/route.h"

enum {
	MOST_BLOCKED_REQUESTS = 64
};

struct blocked_request {
	struct route route; /* of its first job */
	uint64_t hash;
	bitstr_t *nodes;   /* that it could use */
	bitstr_t *awaited; /* NULL until Slurm has been asked, which is only when it matters */
	time_t start;      /* from when they are awaited */
	bool several;      /* more than one job makes it */
};

struct blocked_jobs {
	bitstr_t *closed; /* to every later job */
	struct blocked_request requests[MOST_BLOCKED_REQUESTS];
	size_t count;
	size_t forecast_count;
};

void blocked_jobs_open(struct blocked_jobs *blocked);
void blocked_jobs_close(struct blocked_jobs *blocked);

/* Keeps `nodes` from every later job, however short. */
void blocked_jobs_keep(struct blocked_jobs *blocked, bitstr_t *nodes);

/* Adds a job that waits for some of `permitted`. Returns whether it is for want of room, and not
 * for nodes that are down or reserved.
 */
bool blocked_jobs_add(struct blocked_jobs *blocked, const struct route *route, job_record_t *job,
                      bitstr_t *permitted);

/* Clears from `nodes` those that the job would still hold when a job ahead needs them. */
void blocked_jobs_drop_awaited(struct blocked_jobs *blocked, const job_record_t *job,
                               double run_seconds, bitstr_t *nodes);

#endif
