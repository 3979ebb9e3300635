/* comparison.c - running the simulations, and reading their meters at the same time */

#include "cli/replay/compare/comparison.h"

#include <math.h>
#include <stdlib.h>

#include "cli/output/message.h"

static const double sweep_delay_seconds[SWEEP_COUNT] = {
	0, 15 * 60, 3600, 2 * 3600, 4 * 3600, 8 * 3600, 24 * 3600,
};

static struct result result_of(const struct comparison *comparison, struct simulation *simulation,
                               double max_delay_seconds)
{
	const size_t class_count = comparison->experiment.cluster->class_count;
	struct result result = {
		.max_delay_seconds = max_delay_seconds,
		.uses = must(calloc(class_count, sizeof(*result.uses))),
		.waits = simulation->waits,
		.cpu_seconds = simulation->cpu_seconds,
	};

	power_states_read(simulation->power, comparison->horizon_seconds, result.uses);
	power_states_destroy(simulation->power);
	for (size_t i = 0; i < class_count; i++)
		result.energy_joules += result.uses[i].energy_joules;
	return result;
}

void comparison_run(struct comparison *comparison, const struct policy *policy, bool sweep)
{
	const struct experiment *experiment = &comparison->experiment;
	const size_t sweep_count = comparison->sweep_count = sweep ? SWEEP_COUNT : 0;
	struct progress progress =
		progress_begin(SCHEDULER_COUNT + sweep_count, experiment->trace->job_count);
	struct simulation runs[SCHEDULER_COUNT + SWEEP_COUNT];
	struct simulation *sweep_runs = &runs[SCHEDULER_COUNT];

	for (enum scheduler scheduler = 0; scheduler < SCHEDULER_COUNT; scheduler++)
		runs[scheduler] = simulate(experiment, scheduler, policy, &progress);
	for (size_t i = 0; i < sweep_count; i++) {
		struct policy other = *policy;

		other.max_delay_seconds = sweep_delay_seconds[i];
		sweep_runs[i] = simulate(experiment, SCHEDULER_ENERGY, &other, &progress);
	}
	progress_end(&progress);

	for (size_t i = 0; i < SCHEDULER_COUNT + sweep_count; i++)
		comparison->horizon_seconds =
			fmax(comparison->horizon_seconds, runs[i].end_seconds);
	for (size_t i = 0; i < SCHEDULER_COUNT; i++)
		comparison->results[i] = result_of(comparison, &runs[i], policy->max_delay_seconds);
	for (size_t i = 0; i < sweep_count; i++)
		comparison->sweep[i] =
			result_of(comparison, &sweep_runs[i], sweep_delay_seconds[i]);
}

void comparison_release(struct comparison *comparison)
{
	for (size_t i = 0; i < SCHEDULER_COUNT; i++)
		free(comparison->results[i].uses);
	for (size_t i = 0; i < comparison->sweep_count; i++)
		free(comparison->sweep[i].uses);
}

static double part_of(double part, double whole)
{
	return whole > 0 ? part / whole : 0;
}

double comparison_saving(const struct comparison *comparison, const struct result *result)
{
	const double baseline_joules = comparison->results[SCHEDULER_WEIGHTS].energy_joules;

	return part_of(baseline_joules - result->energy_joules, baseline_joules);
}

double comparison_busy(const struct comparison *comparison, const struct result *result,
                       size_t class_index)
{
	const struct class_use *use = &result->uses[class_index];

	return part_of(use->busy_cpu_seconds /
	                       comparison->experiment.cluster->classes[class_index].cpus,
	               (double)use->node_count * comparison->horizon_seconds);
}

double comparison_asleep(const struct comparison *comparison, const struct result *result,
                         size_t class_index)
{
	const struct class_use *use = &result->uses[class_index];

	return part_of(use->asleep_node_seconds,
	               (double)use->node_count * comparison->horizon_seconds);
}

double comparison_cost(const struct comparison *comparison, double joules)
{
	return joules / JOULES_PER_KWH * comparison->price_per_kwh;
}

double comparison_co2_kg(const struct comparison *comparison, double joules)
{
	return joules / JOULES_PER_KWH * comparison->co2_grams_per_kwh / 1000;
}
