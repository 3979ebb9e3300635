/* division.h - the plan for work that can be split at will among nodes */

#ifndef CORE_PLAN_DIVISION_H
#define CORE_PLAN_DIVISION_H

#include "core/plan/plan.h"

/* One working node's part. It starts at 0 and ends at the division's makespan. */
struct portion {
	uint32_t node;
	double work_seconds; /* in the unit of the division's work */
};

struct division {
	struct portion *portions; /* the working set, in order of precedence */
	size_t portion_count;     /* 0 without work */
	struct work work;
	double energy_joules;
	double working_joules;
	double lower_bound_joules; /* the optimum, which ALGORITHM_REFINED always reaches */
	double makespan_seconds;
};

/* Pools the batch's work and pours it over an empty cluster: allowed sets, bookings, delays
 * and waking play no part. Either all its jobs have GPUs or none has. There is no portion if no
 * node can do the work. Returns NULL without memory.
 */
struct division *division_create(const struct batch *batch, enum algorithm algorithm);
void division_destroy(struct division *division);

#endif
