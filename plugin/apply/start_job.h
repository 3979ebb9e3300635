/* start_job.h - Slurm's own node selection and launch, within a mask
 *
 * Call it under the write locks, with the job set to a route.
 */

#ifndef PLUGIN_APPLY_START_JOB_H
#define PLUGIN_APPLY_START_JOB_H

#include "plugin/slurm/admission.h"
#include "plugin/slurm/mask.h"

/* Starts an admitted job among `nodes`, preempting nothing. With NULL it starts wherever it may,
 * and preempts if it must. Of an array it starts one task, whose record `job` then is. A job that
 * does not start keeps its mask.
 */
enum start_result start_job(struct masks *masks, job_record_t *job, bitstr_t *nodes);

#endif
