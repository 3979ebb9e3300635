/* decide.h - which waiting jobs start now, and where
 *
 * The one decision function, called by the plugin and by `senergy replay` alike.
 * Times are on the caller's clock.
 */

#ifndef CORE_ONLINE_DECIDE_H
#define CORE_ONLINE_DECIDE_H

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

enum verdict_kind {
	VERDICT_START,   /* start it now on its shares */
	VERDICT_COLLECT, /* the batch window is still open */
	VERDICT_HOLD,    /* there is room for it, but waiting for other nodes costs less */
	VERDICT_BLOCKED, /* there is no room, or taking it would delay a job ahead */
	VERDICT_UNFIT,   /* it would not fit its usable nodes even if they were empty */
};

struct verdict {
	enum verdict_kind kind;
	/* Where it starts, or is expected to. There may be none unless it starts now. */
	const struct share *shares;
	size_t share_count;
	/* The nodes on which another scheduler may start it without spoiling the decision:
	 * its shares' nodes, and these. With NULL, every allowed node unless `pinned`.
	 */
	const struct nodeset *mask;
	bool pinned;          /* the mask is its shares' nodes and no others */
	double start_seconds; /* expected; INFINITY where unknown */
};

/* The totals of a batch, for the log. */
struct batch_summary {
	size_t job_count;
	const struct nodeset *working_set;
	double energy_joules; /* modelled, with the rest of the cluster, until its last job ends */
	double makespan_seconds;
};

/* Owned by the decider, and good until its next call. */
struct decision {
	const struct verdict *verdicts; /* one for each job, in the queue's order */
	/* Call again at this time even if nothing has changed; INFINITY for no need. */
	double next_call_seconds;
	const struct batch_summary *batch; /* only from the call that first plans a batch */
};

/* What is remembered between calls: the open batch window and the batch plan. */
struct decider;

/* Make a new one when the policy or the cluster's nodes change. Returns NULL without memory. */
struct decider *decider_create(const struct policy *policy);
void decider_destroy(struct decider *decider);

/* Decides for `queue`, highest priority first, and leaves the occupancy as it found it.
 * The caller may fail to start a job; it is then simply in the next call's queue.
 * Returns NULL without memory, after which the decider can still be used.
 */
const struct decision *decide(struct decider *decider, struct occupancy *occupancy,
                              const struct waiting_job *queue, size_t job_count,
                              double now_seconds);

#endif
