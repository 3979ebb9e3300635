/* power_fit.h - idle and working power, from readings at various loads */

#ifndef CLI_CALIBRATION_POWER_FIT_H
#define CLI_CALIBRATION_POWER_FIT_H

#include <stddef.h>

/* The running sums of a least-squares line. All zero is no reading. */
struct power_readings {
	size_t count;
	double mean_load, mean_watts;
	double load_squares, watts_squares, products; /* about the means */
	double least_load, most_load;
};

/* `load` is the share of the node's CPUs that were busy, from 0 to 1. */
void power_readings_add(struct power_readings *readings, double load, double watts);

struct power_fit {
	double idle_watts, working_watts; /* each NAN where the readings do not give it */
	double error_watts;               /* root mean square, about the line */
	const char *shortfall;            /* why either is NAN; else NULL */
};

/* Readings that are all at rest give only idle power, and all at full load only working power. */
struct power_fit power_fit(const struct power_readings *readings);

#endif
