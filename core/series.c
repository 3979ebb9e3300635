/* series.c - integrals from running sums */

#include "core/series.h"

static double integral_until(const struct series *series, double seconds)
{
	const double steps = (seconds - series->start_seconds) / series->step_seconds;
	const double count = (double)series->count;

	if (steps <= 0 || steps >= count)
		return steps * series->sums[series->count] / count * series->step_seconds;

	const size_t whole = (size_t)steps;

	return (series->sums[whole] + (steps - (double)whole) * series->values[whole]) *
	       series->step_seconds;
}

double series_integral(const struct series *series, double from_seconds, double to_seconds)
{
	return integral_until(series, to_seconds) - integral_until(series, from_seconds);
}
