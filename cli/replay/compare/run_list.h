/* run_list.h - the runs of a replay, simulated side by side */

#ifndef CLI_REPLAY_COMPARE_RUN_LIST_H
#define CLI_REPLAY_COMPARE_RUN_LIST_H

#include "cli/replay/simulation/simulate.h"

/* All zero is empty. */
struct run_list {
	struct run **runs;
	size_t count, capacity;
	size_t simulated_count;
};

/* Whether they give the same run, as far as the runs of one replay can differ. */
bool run_settings_equal(const struct run_settings *a, const struct run_settings *b);

/* The run with these settings, which is new unless the list has it already. */
struct run *run_list_add(struct run_list *list, const struct run_settings *settings);

/* Simulates, on every core, those of the first `count` runs that have not been. */
void run_list_simulate(struct run_list *list, size_t count, const struct experiment *experiment,
                       struct progress *progress);

/* Counts the energy of all up to the last job's end in any of them, and returns that time. */
double run_list_finish(struct run_list *list, const struct experiment *experiment);

void run_list_release(struct run_list *list);

/* What an objective counts: joules, money or kilograms. */
double run_total(const struct run *run, enum objective objective);

/* The part of a baseline's total that a run saves; negative if it takes more. */
double run_saving(const struct run *run, const struct run *baseline, enum objective objective);

static inline double run_added_wait_seconds(const struct run *run, const struct run *baseline)
{
	return run->waits.mean_seconds - baseline->waits.mean_seconds;
}

#endif
