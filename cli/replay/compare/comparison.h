/* comparison.h - the same jobs under each scheduler, measured up to one common horizon */

#ifndef CLI_REPLAY_COMPARE_COMPARISON_H
#define CLI_REPLAY_COMPARE_COMPARISON_H

#include "cli/replay/simulation/simulate.h"
#include "conf/energy_conf.h"

enum {
	SWEEP_COUNT = 7
};

#define JOULES_PER_KWH 3.6e6

struct result {
	double max_delay_seconds; /* of an `energy` run */
	double energy_joules;
	struct class_use *uses; /* by class */
	struct waits waits;
	double cpu_seconds;
};

struct comparison {
	struct experiment experiment;
	const struct energy_conf *conf;
	double price_per_kwh, co2_grams_per_kwh; /* NAN where not given */
	bool shows_cpu_time;

	double horizon_seconds; /* from the first submission to the last end under any scheduler */
	struct result results[SCHEDULER_COUNT];
	struct result sweep[SWEEP_COUNT]; /* `energy` by rising max_delay */
	size_t sweep_count;               /* 0 unless asked for */
};

/* Fills in the second half. */
void comparison_run(struct comparison *comparison, const struct policy *policy, bool sweep);
void comparison_release(struct comparison *comparison);

/* The part of the energy of `weights` that a result saves; negative if it uses more. */
double comparison_saving(const struct comparison *comparison, const struct result *result);

/* The parts of the horizon for which a class's CPUs were busy, and its nodes asleep. */
double comparison_busy(const struct comparison *comparison, const struct result *result,
                       size_t class_index);
double comparison_asleep(const struct comparison *comparison, const struct result *result,
                         size_t class_index);

/* NAN where no price or intensity was given. */
double comparison_cost(const struct comparison *comparison, double joules);
double comparison_co2_kg(const struct comparison *comparison, double joules);

#endif
