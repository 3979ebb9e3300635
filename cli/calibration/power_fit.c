/* power_fit.c - idle and working power, from readings at various loads */

#include "cli/calibration/power_fit.h"

#include <math.h>

/* Over a narrower span of loads, the ends of the line would be a guess. */
static const double least_load_span = 0.25;

static const double rounding_watts = 1e-6;

/* Welford's update, which stays exact where sums of squares would cancel. */
void power_readings_add(struct power_readings *readings, double load, double watts)
{
	const double load_step = load - readings->mean_load;
	const double watts_step = watts - readings->mean_watts;

	readings->least_load = readings->count ? fmin(readings->least_load, load) : load;
	readings->most_load = fmax(readings->most_load, load);
	readings->count++;
	readings->mean_load += load_step / (double)readings->count;
	readings->mean_watts += watts_step / (double)readings->count;
	readings->load_squares += load_step * (load - readings->mean_load);
	readings->watts_squares += watts_step * (watts - readings->mean_watts);
	readings->products += load_step * (watts - readings->mean_watts);
}

static struct power_fit no_fit(const char *shortfall)
{
	return (struct power_fit){ NAN, NAN, NAN, shortfall };
}

static double error_about(const struct power_readings *readings, double slope_watts)
{
	const double squares = readings->watts_squares - slope_watts * readings->products;

	return sqrt(fmax(0, squares) / (double)readings->count);
}

static struct power_fit fit_line(const struct power_readings *readings)
{
	const double slope_watts = readings->products / readings->load_squares;
	const double idle_watts = readings->mean_watts - slope_watts * readings->mean_load;

	if (slope_watts < -rounding_watts)
		return no_fit("the readings fall as the load rises");
	if (idle_watts < -rounding_watts)
		return no_fit("the readings point to a negative idle power; add some at rest");
	return (struct power_fit){ .idle_watts = fmax(0, idle_watts),
		                   .working_watts = fmax(0, idle_watts) + fmax(0, slope_watts),
		                   .error_watts = error_about(readings, slope_watts) };
}

struct power_fit power_fit(const struct power_readings *readings)
{
	if (readings->count == 0)
		return no_fit("there are no readings");
	if (readings->most_load == 0)
		return (struct power_fit){ readings->mean_watts, NAN, error_about(readings, 0),
			                   "every reading is at rest" };
	if (readings->least_load == 1)
		return (struct power_fit){ NAN, readings->mean_watts, error_about(readings, 0),
			                   "every reading is at full load" };
	if (readings->most_load - readings->least_load < least_load_span)
		return no_fit("the readings' loads differ by less than a quarter of the CPUs");
	return fit_line(readings);
}
