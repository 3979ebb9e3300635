/* forecast.h - how much room each class is expected to gain, and when
 *
 * Time ahead is cut into steps that lengthen as guesses get vaguer.
 */

#ifndef CORE_ONLINE_FORECAST_H
#define CORE_ONLINE_FORECAST_H

#include "core/online/pass.h"

enum {
	FORECAST_STEPS = 44 /* two to each doubling, from a second to over a month */
};

/* All zero is empty. It is good for one pass. */
struct forecast {
	/* By kind, then by step and class: units that running jobs will have freed. */
	double **freed_units;
	size_t kind_count, kind_capacity, table_count;
	/* By step and class: the CPUs of those that waiting jobs are counting on. */
	double *claimed_cpus;
};

/* Frees its memory and leaves it empty. */
void forecast_release(struct forecast *forecast);

/* The time from now to the end of a step. */
double forecast_step_seconds(size_t step);

/* The step that ends `seconds` from now or soon after; FORECAST_STEPS beyond the last. */
size_t forecast_step_of(double seconds);

/* A kind's table. Returns NULL without memory, and once a pass has made too many. */
const double *forecast_freed_units(struct forecast *forecast, struct pass *pass,
                                   const struct kind *kind);

#endif
