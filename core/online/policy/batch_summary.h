/* batch_summary.h - the totals of a batch that no plan covers */

#ifndef CORE_ONLINE_POLICY_BATCH_SUMMARY_H
#define CORE_ONLINE_POLICY_BATCH_SUMMARY_H

#include "core/online/bookkeeping/roster.h"

/* Sums up the fresh jobs of a pass that has ended, and puts their nodes in `working_set`.
 * Jobs that have not started are taken to run on the average node of that set.
 */
struct batch_summary summary_estimate(const struct pass *pass, const struct roster *roster,
                                      struct nodeset *working_set);

#endif
