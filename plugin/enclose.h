/* enclose.h - fences in the jobs that still wait, and tells squeue why they do */

#ifndef PLUGIN_ENCLOSE_H
#define PLUGIN_ENCLOSE_H

#include "plugin/dispatch.h"
#include "plugin/survey.h"

/* Follows dispatch_run(), and treats the locks as it does. Every job that the survey found
 * marked, and that is not waiting now, loses its fence.
 */
bool enclose_all(const struct dispatch *dispatch, const struct survey *survey,
                 const struct policy *policy);

#endif
