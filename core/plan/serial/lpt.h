/* lpt.h - longest task first, each to the machine where it ends soonest */

#ifndef CORE_PLAN_SERIAL_LPT_H
#define CORE_PLAN_SERIAL_LPT_H

#include "core/plan/serial/assignment.h"

/* Assigns the tasks that have no machine yet among the first `kept_count` machines, or among
 * the others for a task that may use none of those. Ties go by precedence.
 */
enum outcome lpt_complete(struct assignment *assignment, const struct fleet *fleet,
                          size_t kept_count);

/* Where all machines have one speed and the kept ones can stand in for each other, hands the
 * heaviest load to the first machine, and so on.
 */
enum outcome lpt_hand_over(struct assignment *assignment, const struct fleet *fleet,
                           size_t kept_count);

#endif
