/* interactive.c - keeps srun and salloc out of the room of held jobs */

#include "plugin/slurm/interactive.h"

#include <string.h>

#include "plugin/slurm/clock.h"
#include "plugin/slurm/node_filter.h"
#include "plugin/slurm/reason.h"

/* Rounded down to a whole second, this is still ahead when Slurm comes to read it. */
static const double DEFERRAL_SECONDS = 1.5;

/* By a submit plugin that comes after this one. */
static bool partition_may_change(void)
{
	const char *own = xstrstr(slurm_conf.job_submit_plugins, "energy");

	return own && strchr(own, ',');
}

/* A held job counts on its nodes, and on its part of limits that span partitions. */
static int is_held_near(void *item, void *key)
{
	const job_record_t *job = item;

	if (!IS_JOB_PENDING(job) || !reason_is_ours(job))
		return false;
	if ((accounting_enforce & ACCOUNTING_ENFORCE_LIMITS) || partition_may_change())
		return true;

	bitstr_t *nodes = node_filter_of_partitions(job->partition);
	const bool is_near = bit_overlap_any(nodes, key);

	FREE_NULL_BITMAP(nodes);
	return is_near;
}

/* Slurm would refuse a bare --immediate that had a begin time. */
void interactive_defer(job_desc_msg_t *request)
{
	const time_t begin = (time_t)(wall_seconds() + DEFERRAL_SECONDS);

	if (request->script || request->immediate || request->begin_time >= begin || !job_list)
		return;

	bitstr_t *nodes = node_filter_of_partitions(request->partition);

	if (list_find_first(job_list, is_held_near, nodes))
		request->begin_time = begin;
	FREE_NULL_BITMAP(nodes);
}
