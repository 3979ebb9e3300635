/* bill.h - the money and the CO2 that a cluster's power adds up to, hour by hour */

#ifndef CLI_REPLAY_SIMULATION_BILL_H
#define CLI_REPLAY_SIMULATION_BILL_H

#include "cli/replay/input/electricity.h"

/* All zero but for `electricity` is an empty bill. Its owner frees `hour_joules`. */
struct bill {
	const struct electricity *electricity;
	double until_seconds;
	double priced_joules, carbon_joules; /* each joule times the series's value at the time */
	double *hour_joules;                 /* by hour of the clock, from the one of the start */
	size_t hour_count, hour_capacity;
};

/* The cluster has drawn `watts` since the last call. Without a series there is nothing to add. */
void bill_add(struct bill *bill, double watts, double until_seconds);

/* For a run that used `joules` in all. NAN where no price or intensity is known. */
double bill_cost(const struct bill *bill, double joules);
double bill_co2_kg(const struct bill *bill, double joules);

#endif
