/* waiting_job.h - a job of the queue, as the decision is told of it */

#ifndef CORE_ONLINE_BOOKKEEPING_WAITING_JOB_H
#define CORE_ONLINE_BOOKKEEPING_WAITING_JOB_H

#include <math.h>

#include "core/online/bookkeeping/occupancy.h"

/* What a job takes of each node that it is given in one class. The plugin has this from Slurm. */
struct footprint {
	uint32_t units; /* how many of the job's shape.nodes one such node is good for; 0 if none */
	uint32_t cpus;
	struct extras extras;
};

struct waiting_job {
	uint64_t id;         /* unique, and the same from one call to the next and once it runs */
	double work_seconds; /* expected run time at speed 1; finite and above 0 */
	bool asks_for_gpus; /* and so goes at gpu_speed; a job for whole nodes holds GPUs unasked */
	bool work_is_stated; /* by its owner, and not guessed */
	bool was_held;       /* in an earlier call, which may have been another decider's */
	bool may_wake;       /* if not, it gets no sleeping node but of stock Slurm's own choice */
	bool has_unseen_bounds; /* where stock Slurm starts it depends on more than room here */

	struct shape shape;
	struct extras_request extras;
	/* By class, in place of shape.cpus and `extras`; or NULL. Equal ones share a pointer. */
	const struct footprint *footprints;
	const struct nodeset *allowed; /* NULL for any node; equal sets should share a pointer */
	double limit_seconds;          /* its time limit; INFINITY for none */
	double eligible_seconds;       /* when it became free to start */
	double max_delay_seconds;      /* its own bound on waiting for energy; INFINITY for none */
	double last_start_seconds;     /* a hold ends by then, whatever its delay; or INFINITY */

	/* These two bar only what is not in stock Slurm's own choice for the job. */
	double least_speed;               /* it gets no slower node, as it might time out there */
	const struct nodeset *safe_nodes; /* it gets no class that has none of them; NULL for any */
};

/* The time from which a job is overdue: neither collected nor held. Its delay begins when it first
 * has room, `blocked_seconds` after it became eligible.
 */
static inline double job_deadline_seconds(const struct waiting_job *job, double blocked_seconds)
{
	const double seconds = job->eligible_seconds + blocked_seconds + job->max_delay_seconds;

	return seconds < job->last_start_seconds ? seconds : job->last_start_seconds;
}

/* Whether a job asks for the same room as another, and for at least as long. */
static inline bool job_asks_as_much_as(const struct waiting_job *job,
                                       const struct waiting_job *other)
{
	return job->limit_seconds >= other->limit_seconds && job->shape.cpus == other->shape.cpus &&
	       job->shape.nodes == other->shape.nodes && job->allowed == other->allowed &&
	       job->footprints == other->footprints &&
	       extras_request_equal(&job->extras, &other->extras);
}

#endif
