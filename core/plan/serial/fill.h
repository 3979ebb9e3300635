/* fill.h - fill the cheapest machines to a deadline, longest tasks first */

#ifndef CORE_PLAN_SERIAL_FILL_H
#define CORE_PLAN_SERIAL_FILL_H

#include "core/plan/serial/assignment.h"

/* Starts the assignment afresh. Tasks that fit nowhere by the deadline go by LPT. */
enum outcome fill_to_deadline(struct assignment *assignment, const struct fleet *fleet,
                              double deadline_seconds);

#endif
