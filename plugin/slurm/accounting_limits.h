/* accounting_limits.h - whether a start would use up a limit that held jobs count on
 *
 * Slurm's limits count running jobs only, so a later job could take what a held one left unused.
 * Slurm tests one job at a time and cannot be asked this. Call all of these under the write locks,
 * with the job set to a route.
 */

#ifndef PLUGIN_SLURM_ACCOUNTING_LIMITS_H
#define PLUGIN_SLURM_ACCOUNTING_LIMITS_H

#include "plugin/slurm/compat.h"

#include "core/online/bookkeeping/idmap.h"

/* What the held jobs would add to each association and QOS that has a limit. Start it zeroed. */
struct held_usage {
	struct idmap by_scope;
	struct scope_usage *scopes;
	size_t count, capacity;
};

void held_usage_clear(struct held_usage *held);

/* Counts `job_count` jobs like this one, on `cpus` each. False without memory. */
bool held_usage_add(struct held_usage *held, const job_record_t *job, uint32_t cpus,
                    size_t job_count);

/* Whether those counted would not all be within this job's limits, if so many like it started. */
bool held_usage_is_at_risk(struct held_usage *held, const job_record_t *job, uint32_t cpus,
                           size_t job_count);

/* After a yes: whether a held job falls under one of those limits. */
bool held_usage_affects(struct held_usage *held, const job_record_t *job);

#endif
