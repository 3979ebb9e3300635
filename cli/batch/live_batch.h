/* live_batch.h - the live cluster's nodes and waiting jobs, as a batch */

#ifndef CLI_BATCH_LIVE_BATCH_H
#define CLI_BATCH_LIVE_BATCH_H

#include "cli/batch/workload.h"

/* The eligible jobs in order of priority, around those that run. Says what it leaves out.
 * `max_delay_seconds` is NAN, or else replaces the policy's and bounds every job's own delay.
 * Returns NULL after saying why there is no queue to read.
 */
struct workload *live_batch_load(const struct energy_conf *conf, double max_delay_seconds);

#endif
