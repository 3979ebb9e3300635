/* serial.h - both algorithms for batches in which every task takes one whole node */

#ifndef CORE_PLAN_SERIAL_SERIAL_H
#define CORE_PLAN_SERIAL_SERIAL_H

#include "core/plan/bound.h"

/* The node of a job that fits nowhere. */
#define NOWHERE UINT32_MAX

/* Where each job goes, with no heed paid to max_delay. */
struct roster {
	uint32_t *node_of_job;
	struct score score;
};

enum outcome serial_by_paper(const struct problem *problem, struct roster *roster);

/* Replaces the roster, unless that scores better. If it proves its answer optimal, it raises the
 * bound to meet it.
 */
enum outcome serial_refine(const struct problem *problem, struct bound *bound,
                           struct roster *roster);

#endif
