/* backlog.c - how much is waiting, and which jobs are the largest */

#include "core/online/policy/backlog.h"

#include <math.h>

static const double MIDDLING_WORK_SECONDS = 4 * 3600;

/* A job's CPUs count by the root of its length, up to this many times. */
static const double MOST_WEIGHT = 2;

double backlog_length(const struct waiting_job *job)
{
	return job->work_seconds / MIDDLING_WORK_SECONDS;
}

/* A whole node is taken to be of the average size. */
static double cpus_of(const struct occupancy *occupancy, const struct waiting_job *job)
{
	if (job->shape.cpus)
		return job->shape.cpus;
	return job->shape.nodes * (double)occupancy->usable_cpus / (double)occupancy->usable_count;
}

static void add_rival(struct backlog *backlog, struct rival rival)
{
	struct rival *rivals = backlog->rivals;
	size_t at = backlog->rival_count;

	if (at < BACKLOG_MOST_RIVALS)
		backlog->rival_count++;
	else if (rival.cpu_seconds <= rivals[--at].cpu_seconds)
		return;
	for (; at > 0 && rivals[at - 1].cpu_seconds < rival.cpu_seconds; at--)
		rivals[at] = rivals[at - 1];
	rivals[at] = rival;
}

struct backlog backlog_measure(const struct pass *pass, const struct nodeset *allowed)
{
	struct backlog backlog = { 0 };

	for (size_t i = 0; i < pass->job_count; i++) {
		const struct waiting_job *job = &pass->queue[i];

		if (job->allowed != allowed || pass->verdicts[i].kind == VERDICT_START)
			continue;

		const double cpus = cpus_of(pass->occupancy, job);
		const double weight = sqrt(backlog_length(job));

		backlog.cpus += cpus * (weight < MOST_WEIGHT ? weight : MOST_WEIGHT);
		add_rival(&backlog, (struct rival){ i, cpus, cpus * job->work_seconds });
	}
	return backlog;
}
