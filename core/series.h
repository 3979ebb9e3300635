/* series.h - the price or the carbon of a kWh, as it changes with time */

#ifndef CORE_SERIES_H
#define CORE_SERIES_H

#include <stddef.h>

/* A view of arrays that its maker owns. To move it in time, change `start_seconds`; to end it
 * sooner, lower `count`.
 */
struct series {
	double start_seconds;
	double step_seconds;
	size_t count;
	const double *values; /* one for each step; a price may be negative */
	const double *sums;   /* count + 1 of them: sums[i] adds up the first i values */
};

static inline double series_end_seconds(const struct series *series)
{
	return series->start_seconds + (double)series->count * series->step_seconds;
}

/* The value's integral over time, in which the series's mean stands in for any part that it does
 * not cover. The series must have a value.
 */
double series_integral(const struct series *series, double from_seconds, double to_seconds);

#endif
