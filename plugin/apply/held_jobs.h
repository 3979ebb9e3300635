/* held_jobs.h - the room that the held jobs ahead have passed up
 *
 * A job is held only where Slurm agrees that it could start, and no longer than until a later job
 * would take that away. The decision sees to this for the starts that it plans, and this for all
 * others, and for accounting limits. Call all of these under the write locks.
 */

#ifndef PLUGIN_APPLY_HELD_JOBS_H
#define PLUGIN_APPLY_HELD_JOBS_H

#include "plugin/apply/queue_order.h"
#include "plugin/slurm/accounting_limits.h"
#include "plugin/slurm/selection.h"
#include "plugin/snapshot/allocations.h"
#include "plugin/snapshot/footprints.h"

/* Start it zeroed. */
struct held_jobs {
	struct held_request *requests;
	size_t count, capacity;
	struct held_usage usage;
};

void held_jobs_clear(struct held_jobs *held);

/* Adds a job, or an array with so many tasks to protect, if Slurm finds room for it in `open`.
 * False if it does not, and without memory.
 */
bool held_jobs_add(struct held_jobs *held, const struct attempt *attempt, const struct fit *fit,
                   bitstr_t *open, size_t protected_count);

/* Whether held jobs might be unable to start, once a later job had these nodes. */
bool held_jobs_would_lose_room(struct held_jobs *held, bitstr_t *taken,
                               const struct inventory *inventory,
                               const struct allocations *allocations);

/* After a yes: whether the jobs of this fit are among them. */
bool held_jobs_include(const struct held_jobs *held, const struct fit *fit);

#endif
