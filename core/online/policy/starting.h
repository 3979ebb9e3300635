/* starting.h - starting a job without taking the room that a held job passed up */

#ifndef CORE_ONLINE_POLICY_STARTING_H
#define CORE_ONLINE_POLICY_STARTING_H

#include "core/online/bookkeeping/pass.h"

/* Starts a job on the `planned` node, or with NULL on the cheapest of the pass's offers. If that
 * would break a promise, the held jobs in its way start first, and it has what they leave.
 * Returns whether it started.
 */
bool starting_start(struct pass *pass, const struct request *request,
                    const struct node_units *planned);

#endif
