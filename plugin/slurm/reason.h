/* reason.h - what squeue says about a waiting job
 *
 * Call all of these under the write locks.
 */

#ifndef PLUGIN_SLURM_REASON_H
#define PLUGIN_SLURM_REASON_H

#include "plugin/slurm/compat.h"

/* Gives one of Slurm's own reasons. */
void reason_set(job_record_t *job, enum job_state_reason reason);

/* Says that other jobs go first, unless the job has a weightier reason already. */
void reason_set_behind_others(job_record_t *job);

/* Says that the job waits for the batch window to close. */
void reason_set_collecting(job_record_t *job);

/* Says that the job is held for energy, until `latest_seconds` at most (INFINITY for no bound). */
void reason_set_held(job_record_t *job, double latest_seconds);

/* Fills in what `squeue --start` shows. Takes `host_list`, which came from xmalloc. */
void reason_set_forecast(job_record_t *job, double start_seconds, char *host_list);

/* Whether the job's present reason is one of energy. */
bool reason_is_ours(const job_record_t *job);

/* Takes back a reason of energy and its forecast, and leaves any other alone. */
void reason_withdraw(job_record_t *job);

#endif
