/* rivalry.h - what other jobs, waiting or yet to come, do to a wait for cheaper nodes
 *
 * Work saves energy by moving from a peak of load, when dear nodes would run it, to a lull in
 * which cheap ones would stand idle. A job that gets nodes which another would have had saves
 * nothing. The rules here are fitted to replayed logs, and are about streams of jobs, so each
 * counts only by the `evidence` that there is one, from 0 to 1.
 */

#ifndef CORE_ONLINE_POLICY_RIVALRY_H
#define CORE_ONLINE_POLICY_RIVALRY_H

#include "core/online/policy/forecast.h"

/* The prefix that a job should wait for, with so much of its delay left. The outlook must have a
 * widest one.
 */
const struct class_prefix *rivalry_choose_target(const struct pass *pass, struct outlook *outlook,
                                                 const struct waiting_job *job, double left_seconds,
                                                 double evidence);

/* How many times the plain price the job pays for a wait, once its target is chosen. */
double rivalry_price_factor(const struct pass *pass, const struct outlook *outlook,
                            const struct waiting_job *job, double wait_seconds, double evidence);

#endif
