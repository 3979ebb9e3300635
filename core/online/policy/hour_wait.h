/* hour_wait.h - whether a job that has room should wait for a better hour */

#ifndef CORE_ONLINE_POLICY_HOUR_WAIT_H
#define CORE_ONLINE_POLICY_HOUR_WAIT_H

#include "core/online/policy/hold.h"

/* Whether the series has any say in the job's start. */
bool hour_wait_applies(const struct scales *scales, const struct request *request);

/* For a job that would cost `now` on the pass's offers, at the plain price of waiting. Returns
 * whether a wait pays, and if so fills in all of it but its review.
 */
bool hour_wait_weigh(struct scales *scales, const struct request *request, struct quote now,
                     double price_watts, struct wait *wait);

#endif
