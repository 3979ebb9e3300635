/* balance.h - two ways to polish an assignment by trades between pairs of machines */

#ifndef CORE_PLAN_SERIAL_BALANCE_H
#define CORE_PLAN_SERIAL_BALANCE_H

#include "core/plan/serial/assignment.h"

struct effort {
	size_t hand_size;   /* tasks that each side may put into a trade */
	size_t trade_count; /* attempts in all */
	double gap;         /* differences below this share of the makespan are left alone */
};

/* Brings the makespan down by evening out the machines that are in use. */
enum outcome balance_level(struct assignment *assignment, const struct fleet *fleet,
                           struct effort effort);

/* Keeps the makespan, and shifts work into the spare time of cheaper machines.
 * The fleet must be in order of joules_per_work.
 */
enum outcome balance_pack(struct assignment *assignment, const struct fleet *fleet,
                          struct effort effort);

#endif
