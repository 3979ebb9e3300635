/* mask_pending.h - fences in the jobs that still wait, and tells squeue why they do */

#ifndef PLUGIN_APPLY_MASK_PENDING_H
#define PLUGIN_APPLY_MASK_PENDING_H

#include "plugin/apply/dispatch.h"
#include "plugin/snapshot/allocations.h"

/* Follows dispatch_run(), and treats the locks as it does. Every job that the survey found
 * marked, and that is not waiting now, loses its fence.
 */
bool enclose_all(const struct dispatch *dispatch, const struct survey *survey,
                 const struct policy *policy);

#endif
