/* admission.h - the checks that Slurm's main scheduler makes before it selects nodes
 *
 * Call all of these under the write locks, with the job set to a route.
 */

#ifndef PLUGIN_SLURM_ADMISSION_H
#define PLUGIN_SLURM_ADMISSION_H

#include "plugin/slurm/compat.h"

enum start_result {
	START_OK,
	START_NOT_ELIGIBLE,
	START_AT_LIMIT, /* of its association or QOS */
	START_NO_LICENCE,
	START_NO_ROOM,  /* it needs nodes that others hold */
	START_NO_NODES, /* the nodes tried are down, reserved or unfit */
};

/* The pending job with this id, or NULL. */
job_record_t *admission_find_pending(uint32_t job_id);

/* Whether limits and licences look set to let the job start on at least so many CPUs. It may
 * err either way, as some limits depend on the nodes chosen.
 */
bool admission_looks_likely(job_record_t *job, uint32_t least_cpus);

/* Whether the job was last found to wait for a limit or a licence, and not for nodes. */
bool admission_was_refused(job_record_t *job);

/* All that is checked before nodes are chosen. A job past its deadline is ended. */
enum start_result admission_check(job_record_t *job);

bool admission_has_deadline(const job_record_t *job);

#endif
