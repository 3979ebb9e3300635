/* handling.h - how far a job can be planned for energy
 *
 * Call all of these under the write locks, with the job set to a route.
 */

#ifndef PLUGIN_SLURM_HANDLING_H
#define PLUGIN_SLURM_HANDLING_H

#include "plugin/slurm/compat.h"

enum handling {
	HANDLING_NONE,      /* it is no longer pending, or lies too deep in the queue to matter */
	HANDLING_PLANNED,   /* the decision says when and where */
	HANDLING_UNPLANNED, /* as on stock Slurm */
	HANDLING_OPAQUE,    /* likewise, and no test can foretell its nodes */
	HANDLING_BACKFILL,  /* only backfill starts it */
	HANDLING_TOO_DEEP,  /* it stands for the rest of a long queue behind a blocked job */
};

/* One of HANDLING_PLANNED, HANDLING_OPAQUE and HANDLING_BACKFILL. */
enum handling handling_of(const job_record_t *job);

/* Whether counts of CPUs, memory and GPUs tell all about the room that it takes. Only such a job is
 * held, or put on a node beside a held job's room.
 */
bool handling_is_countable(job_record_t *job);

/* Whether Slurm would run it again after a node has failed to wake. */
bool handling_survives_node_failure(const job_record_t *job);

/* Whether it must start as soon as there is room, with no thought of cheaper nodes later. */
bool handling_is_urgent(const job_record_t *job);

/* Whether backfill may start it with a shorter limit, by --time-min. It needs no route. */
bool handling_may_be_shortened(const job_record_t *job);

/* Whether it may share CPUs with other jobs, so that a full node still has room for it. */
bool handling_may_oversubscribe(const job_record_t *job);

/* Whether Slurm may give it CPUs that another job has, in that way or by suspending the other. */
bool handling_may_share_cpus(const job_record_t *job);

/* Whether Slurm knows of a running job that this one could preempt. It looks at every job. */
bool handling_may_preempt(job_record_t *job);

/* Whether it was submitted from inside another job. This reads the job's environment from disk. */
bool handling_was_submitted_by_job(job_record_t *job);

#endif
