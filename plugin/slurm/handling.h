/* handling.h - how far a job can be planned for energy
 *
 * Call all of these under the write locks, with the job set to a route.
 */

#ifndef PLUGIN_SLURM_HANDLING_H
#define PLUGIN_SLURM_HANDLING_H

#include "plugin/slurm/compat.h"

enum handling {
	HANDLING_NONE,     /* it is no longer pending */
	HANDLING_PLANNED,  /* the decision says when and where */
	HANDLING_CHEAPEST, /* at once, on the cheapest nodes that Slurm accepts */
	HANDLING_STOCK,    /* at once, wherever Slurm likes */
	HANDLING_BACKFILL, /* only backfill starts it */
};

enum handling handling_of(const job_record_t *job);

/* Whether it must start as soon as there is room, with no thought of cheaper nodes later. */
bool handling_is_urgent(const job_record_t *job);

/* Whether it may share CPUs with other jobs, so that a full node still has room for it. */
bool handling_may_oversubscribe(const job_record_t *job);

/* Whether it matters to the job on which sockets a node's free cores lie. */
bool handling_binds_to_sockets(const job_record_t *job);

/* Whether Slurm knows of a running job that this one could preempt. It looks at every job. */
bool handling_may_preempt(job_record_t *job);

/* Whether it was submitted from inside another job. This reads the job's environment from disk. */
bool handling_was_submitted_by_job(job_record_t *job);

/* Whether its constraint is on its nodes together, by a count or a bracket. Node selection sees to
 * that, and the select plugin knows nothing of it.
 */
bool handling_groups_features(const job_record_t *job);

#endif
