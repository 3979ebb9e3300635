/* simulate.h - one trace, run event by event under one scheduler
 *
 * The scheduler is told of submissions, requests and jobs that have ended, and never of a run
 * time ahead. Time counts from the first submission.
 */

#ifndef CLI_REPLAY_SIMULATION_SIMULATE_H
#define CLI_REPLAY_SIMULATION_SIMULATE_H

#include "cli/replay/simulation/power_states.h"
#include "cli/replay/simulation/progress.h"
#include "cli/trace/trace.h"

enum scheduler {
	SCHEDULER_STOCK,
	SCHEDULER_WEIGHTS,
	SCHEDULER_ENERGY,
	SCHEDULER_COUNT,
};

/* As in the results. */
const char *scheduler_name(enum scheduler scheduler);

/* What the runs of one comparison have in common. */
struct experiment {
	const struct trace *trace; /* fitted to the cluster, and not empty */
	const struct cluster *cluster;
	double suspend_after_seconds; /* INFINITY without power saving */
	bool learns_runtimes;
};

struct waits {
	double mean_seconds, p95_seconds, max_seconds;
	double mean_bounded_slowdown;
};

struct simulation {
	struct power_states *power; /* for the caller to read and destroy */
	struct waits waits;
	double end_seconds; /* of the last job */
	double cpu_seconds; /* that the simulation itself took */
};

/* `policy` is for SCHEDULER_ENERGY. Exits without memory. */
struct simulation simulate(const struct experiment *experiment, enum scheduler scheduler,
                           const struct policy *policy, struct progress *progress);

#endif
