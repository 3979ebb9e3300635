/* power_states.h - a simulated cluster's power states, and the energy that they add up to */

#ifndef CLI_REPLAY_SIMULATION_POWER_STATES_H
#define CLI_REPLAY_SIMULATION_POWER_STATES_H

#include "cli/replay/simulation/bill.h"
#include "cli/replay/simulation/run_cluster.h"

/* What the nodes of one entry of energy.conf did. */
struct class_use {
	double energy_joules;
	double busy_cpu_seconds, busy_gpu_seconds;
	double asleep_node_seconds;
	size_t node_count, cpu_count, gpu_count;
	size_t wake_count;
};

struct power_states;

/* At time 0 every node is awake and idle. All three arguments must outlive the result.
 * `uses` has an item for each entry, and starts at zero.
 */
struct power_states *power_states_create(const struct run_cluster *run, struct class_use *uses,
                                         struct bill *bill);
void power_states_destroy(struct power_states *power);

/* Moves the clock on. Nodes whose time comes go to sleep, and the occupancy is told. */
void power_states_advance(struct power_states *power, struct occupancy *occupancy,
                          double now_seconds);

/* Gives nodes to a job, waking those that sleep. Returns when all are up and the job starts. */
double power_states_occupy(struct power_states *power, struct occupancy *occupancy,
                           const struct share *shares, size_t share_count);

/* Takes them back from a job that has run for `run_seconds`. */
void power_states_vacate(struct power_states *power, const struct share *shares, size_t share_count,
                         double run_seconds);

/* Completes the uses and the bill, up to a horizon no earlier than the last job's end. */
void power_states_finish(struct power_states *power, double horizon_seconds);

#endif
