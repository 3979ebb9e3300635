/* power_states.h - a simulated cluster's power states, and the energy that they add up to */

#ifndef CLI_REPLAY_SIMULATION_POWER_STATES_H
#define CLI_REPLAY_SIMULATION_POWER_STATES_H

#include "core/online/bookkeeping/occupancy.h"

/* What one class of nodes did. */
struct class_use {
	double energy_joules;
	double busy_cpu_seconds;
	double asleep_node_seconds;
	size_t node_count;
	size_t wake_count;
};

struct power_states;

/* At time 0 every node is awake and idle. One that stays idle for `suspend_after_seconds`, which
 * may be INFINITY, goes to sleep.
 */
struct power_states *power_states_create(const struct cluster *cluster,
                                         double suspend_after_seconds);
void power_states_destroy(struct power_states *power);

/* Puts to sleep the nodes whose time has come, and tells the occupancy. */
void power_states_advance(struct power_states *power, struct occupancy *occupancy,
                          double now_seconds);

/* Gives nodes to a job, waking those that sleep. Returns when all of them are up. */
double power_states_occupy(struct power_states *power, struct occupancy *occupancy,
                           const struct share *shares, size_t share_count, double now_seconds);

/* Takes them back from a job that has run for `run_seconds`. */
void power_states_vacate(struct power_states *power, const struct share *shares, size_t share_count,
                         double run_seconds, double now_seconds);

/* Fills one entry for each class, up to a horizon no earlier than the last job's end. */
void power_states_read(const struct power_states *power, double horizon_seconds,
                       struct class_use *uses);

#endif
