/* waiting_job.h - a job of the queue, as the decision is told of it */

#ifndef CORE_ONLINE_BOOKKEEPING_WAITING_JOB_H
#define CORE_ONLINE_BOOKKEEPING_WAITING_JOB_H

#include "core/online/bookkeeping/occupancy.h"

struct waiting_job {
	uint64_t id; /* unique, and the same from one call to the next and once it runs */
	struct shape shape;
	struct extras_request extras;
	const struct nodeset *allowed; /* NULL for any node; equal sets should share a pointer */
	double work_seconds;           /* expected run time at speed 1; finite and above 0 */
	double limit_seconds;          /* its time limit; INFINITY for none */
	double eligible_seconds;       /* when it became free to start */
	bool urgent;                   /* never collected, never held: someone is waiting for it */
};

#endif
