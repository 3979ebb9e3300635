/* simulate.h - one history, run event by event under one scheduler
 *
 * The scheduler is told of submissions, requests and jobs that have ended, and never of a run
 * time ahead. Time counts from the first submission.
 */

#ifndef CLI_REPLAY_SIMULATION_SIMULATE_H
#define CLI_REPLAY_SIMULATION_SIMULATE_H

#include "cli/replay/simulation/power_states.h"
#include "cli/replay/simulation/progress.h"
#include "cli/replay/simulation/waits.h"

/* All zero but for its settings to begin with. It must not move once it has been simulated. */
struct run {
	struct run_settings settings;

	bool abandoned; /* at its hopeless wait, so that it has no figures */
	struct waits waits;
	size_t overrun_count; /* jobs that slow nodes took past their time limits */
	double end_seconds;   /* of the last job */
	double cpu_seconds;   /* that the simulation itself took */

	double energy_joules;
	double cost, co2_kg;    /* NAN where no price or intensity is known */
	struct class_use *uses; /* by entry of energy.conf */
	struct bill bill;

	struct run_cluster cluster;
	struct power_states *power;
};

/* Plays every job. Exits without memory. */
void run_simulate(struct run *run, const struct experiment *experiment, struct progress *progress);

/* Fills in the energy, with the cluster left idle from the last job's end to the horizon. It may be
 * called again for a later one. */
void run_finish(struct run *run, const struct experiment *experiment, double horizon_seconds);

void run_release(struct run *run);

#endif
