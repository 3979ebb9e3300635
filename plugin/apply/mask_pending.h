/* mask_pending.h - masks the jobs that still wait, and tells squeue why they do */

#ifndef PLUGIN_APPLY_MASK_PENDING_H
#define PLUGIN_APPLY_MASK_PENDING_H

#include "plugin/apply/dispatch.h"
#include "plugin/snapshot/allocations.h"

/* Follows dispatch_run(), and treats the locks as it does. Every job that the snapshot found
 * marked, and that is not waiting now, loses its mask.
 */
bool mask_pending_jobs(const struct dispatch *dispatch, const struct allocations *allocations,
                       const struct policy *policy);

#endif
