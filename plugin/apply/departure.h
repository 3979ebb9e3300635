/* departure.h - whether a job may have other nodes than stock Slurm would give it
 *
 * Call both under the write locks.
 */

#ifndef PLUGIN_APPLY_DEPARTURE_H
#define PLUGIN_APPLY_DEPARTURE_H

#include "plugin/apply/application.h"
#include "plugin/slurm/selection.h"

struct departure {
	const struct application *application;
	const struct candidate *candidate;
	size_t waiting;    /* its place among the decision's jobs */
	job_record_t *job; /* set to a route */
};

/* Whether the job could come to no harm on any of `nodes`, in place of `stock`: none has a higher
 * Weight, is too slow, or must be woken when the job cannot wait for that.
 */
bool departure_is_safe(const struct departure *departure, bitstr_t *nodes, bitstr_t *stock);

/* Whether `ours` is safe, gives the job no less, and takes no more joules. */
bool departure_is_allowed(const struct departure *departure, const struct selection *ours,
                          const struct selection *stock);

#endif
