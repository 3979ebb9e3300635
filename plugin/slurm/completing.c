/* completing.c - looking for a job on several nodes that is completing */

#include "plugin/slurm/compat.h"

#include "plugin/slurm/completing.h"

#include "plugin/slurm/clock.h"
#include "plugin/slurm/locks.h"

static const double LONGEST_WAIT_SECONDS = 0.5, FIRST_NAP_SECONDS = 0.02;

/* Once a job has been completing for longer, its epilog is what takes the time. */
static int has_just_ended(void *item, void *key)
{
	const job_record_t *job = item;
	const time_t *now = key;

	return IS_JOB_COMPLETING(job) && job->end_time >= *now - 1 && job->node_bitmap &&
	       bit_set_count(job->node_bitmap) > 1;
}

static bool nodes_are_coming_back(void)
{
	struct locks locks = { 0 };
	time_t now = time(NULL);
	const bool coming = locks_take(&locks, LOCKS_READ) && bit_ffs(cg_node_bitmap) >= 0 &&
	                    list_find_first(job_list, has_just_ended, &now);

	locks_release(&locks);
	return coming;
}

void completing_await_nodes(void)
{
	double waited_seconds = 0;

	while (waited_seconds < LONGEST_WAIT_SECONDS && nodes_are_coming_back()) {
		const double nap_seconds = MIN(waited_seconds + FIRST_NAP_SECONDS,
		                               LONGEST_WAIT_SECONDS - waited_seconds);

		nap(nap_seconds);
		waited_seconds += nap_seconds;
	}
}
