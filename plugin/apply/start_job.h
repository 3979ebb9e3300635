/* start_job.h - the checks of Slurm's main scheduler, then its node selection and launch
 *
 * Call all of these under the write locks, with the job set to a route.
 */

#ifndef PLUGIN_APPLY_START_JOB_H
#define PLUGIN_APPLY_START_JOB_H

#include "plugin/slurm/mask.h"

enum start_result {
	START_OK,
	START_NOT_ELIGIBLE,
	START_AT_LIMIT, /* of its association or QOS */
	START_NO_LICENCE,
	START_NO_ROOM,  /* it needs nodes that others hold */
	START_NO_NODES, /* the nodes tried are down, reserved or unfit */
};

/* The pending job with this id, or NULL. */
job_record_t *start_find_pending(uint32_t job_id);

/* Whether limits and licences look set to let the job start on at least so many CPUs. It may
 * err either way, as some limits depend on the nodes chosen.
 */
bool start_looks_allowed(job_record_t *job, uint32_t least_cpus);

/* All that is checked before nodes are chosen. A job past its deadline is ended. */
enum start_result start_admit(job_record_t *job);

/* Starts an admitted job on nodes outside `excluded`, which may be NULL. Of an array it starts
 * one task, whose record `job` then is. A job that does not start keeps its mask.
 */
enum start_result start_job(struct masks *masks, job_record_t *job, bitstr_t *excluded);

#endif
