/* backlog.h - the waiting jobs that may use the same nodes, and so compete for the cheap ones */

#ifndef CORE_ONLINE_POLICY_BACKLOG_H
#define CORE_ONLINE_POLICY_BACKLOG_H

#include "core/online/bookkeeping/pass.h"

enum {
	BACKLOG_MOST_RIVALS = 8
};

/* One of the largest waiting jobs, by CPU time. */
struct rival {
	size_t index; /* in the queue */
	double cpus, cpu_seconds;
};

/* As a pass found it. */
struct backlog {
	double cpus; /* with long jobs counting for more than short ones */
	struct rival rivals[BACKLOG_MOST_RIVALS]; /* largest first */
	size_t rival_count;
};

/* A job's work, against that of a middling one. */
double backlog_length(const struct waiting_job *job);

struct backlog backlog_measure(const struct pass *pass, const struct nodeset *allowed);

#endif
