/* start.h - the checks of Slurm's main scheduler, then its node selection and launch
 *
 * Call all of these under the write locks, with the job set to a route.
 */

#ifndef PLUGIN_START_H
#define PLUGIN_START_H

#include "plugin/fence.h"

enum start_result {
	START_DONE,
	START_NO_ROOM,  /* it needs nodes that others hold */
	START_NO_NODES, /* the nodes tried are down, reserved or unfit, or would break a limit */
};

enum admission {
	ADMISSION_OK,
	ADMISSION_NOT_ELIGIBLE,
	ADMISSION_AT_LIMIT, /* of its association or QOS */
	ADMISSION_NO_LICENCE,
};

/* The pending job with this id, or NULL. */
job_record_t *start_find_pending(uint32_t job_id);

/* Whether limits and licences would let the job start. If not, its reason says why. */
enum admission start_check_limits(job_record_t *job);

/* All that is checked before nodes are chosen. A job past its deadline is ended. */
enum admission start_admit(job_record_t *job);

/* Starts an admitted job on nodes outside `excluded`, which may be NULL. Of an array it starts
 * one task, whose record `job` then is. A job that does not start keeps its fence.
 */
enum start_result start_job(struct fences *fences, job_record_t *job, bitstr_t *excluded);

#endif
