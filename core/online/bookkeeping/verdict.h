/* verdict.h - what the decision says of each job, and of a batch */

#ifndef CORE_ONLINE_BOOKKEEPING_VERDICT_H
#define CORE_ONLINE_BOOKKEEPING_VERDICT_H

#include "core/model.h"

enum verdict_kind {
	VERDICT_START,   /* start it now on its shares */
	VERDICT_COLLECT, /* the batch window is still open */
	VERDICT_HOLD,    /* there is room for it, but waiting for other nodes costs less */
	VERDICT_BLOCKED, /* there is no room, or taking it would delay a job ahead */
	VERDICT_UNFIT,   /* it would not fit its usable nodes even if they were empty */
};

struct verdict {
	enum verdict_kind kind;
	bool pinned;      /* the mask is only its shares' nodes, so with no shares it is empty */
	bool awaits_hour; /* it is held for cheaper or cleaner power, and not for other nodes */
	/* Where it starts, or is expected to. There may be none unless it starts now. */
	const struct share *shares;
	size_t share_count;
	/* The nodes on which another scheduler may start it without spoiling the decision:
	 * its shares' nodes, and these. With NULL, every allowed node unless `pinned`.
	 */
	const struct nodeset *mask;
	double start_seconds; /* expected; INFINITY where unknown */
};

/* The totals of a batch, for the log. */
struct batch_summary {
	size_t job_count;
	const struct nodeset *working_set;
	double energy_joules; /* modelled, with the rest of the cluster, until its last job ends */
	double makespan_seconds;
};

#endif
