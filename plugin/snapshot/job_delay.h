/* job_delay.h - how long a job may be held, by the site, its user and its workflow */

#ifndef PLUGIN_SNAPSHOT_JOB_DELAY_H
#define PLUGIN_SNAPSHOT_JOB_DELAY_H

#include "conf/energy_conf.h"
#include "plugin/snapshot/hold_history.h"

/* When the job became free to start. */
double job_delay_eligible_seconds(const job_record_t *job);

/* Sets *seconds to how long after that it may be held. A delay in its comment that cannot be read
 * is logged once. Call it under the write locks, with the job set to a route.
 */
enum outcome job_delay_find(const job_record_t *job, const struct energy_conf *conf,
                            struct hold_history *history, double *seconds);

#endif
