/* comparison.c - which runs a question needs */

#include "cli/replay/compare/comparison.h"

static const double sweep_delay_seconds[SWEEP_COUNT] = {
	0, 15 * 60, 3600, 2 * 3600, 4 * 3600, 8 * 3600, 24 * 3600,
};

static struct run_settings settings_of(const struct question *question, enum scheduler scheduler)
{
	return (struct run_settings){
		.scheduler = scheduler,
		.policy = question->policy,
		.suspend_after_seconds =
			scheduler == SCHEDULER_SITE ? NAN : question->suspend_after_seconds,
	};
}

static void add_policies(struct comparison *comparison)
{
	const struct question *question = &comparison->question;

	comparison->policy_count =
		comparison->experiment.hardware->site ? SCHEDULER_COUNT : SCHEDULER_SITE;
	for (enum scheduler scheduler = 0; scheduler < comparison->policy_count; scheduler++) {
		const struct run_settings settings = settings_of(question, scheduler);

		comparison->policies[scheduler] = run_list_add(&comparison->runs, &settings);
	}
	if (electricity_series(comparison->experiment.electricity, question->policy.objective)) {
		struct run_settings settings = settings_of(question, SCHEDULER_ENERGY);

		settings.forecasts_by_day_before = true;
		comparison->day_before = run_list_add(&comparison->runs, &settings);
	}
}

static void add_sweep(struct comparison *comparison)
{
	struct run_settings settings = settings_of(&comparison->question, SCHEDULER_ENERGY);

	comparison->sweep_count = SWEEP_COUNT;
	for (size_t i = 0; i < SWEEP_COUNT; i++) {
		settings.policy.max_delay_seconds = sweep_delay_seconds[i];
		comparison->sweep[i] = run_list_add(&comparison->runs, &settings);
	}
}

static void complete_runs(struct comparison *comparison, struct progress *progress)
{
	struct run_list *runs = &comparison->runs;

	run_list_simulate(runs, runs->count, &comparison->experiment, progress);
	comparison->horizon_seconds = run_list_finish(runs, &comparison->experiment);
}

/* Today's run goes first, as the advice's own are given up once they wait far longer. */
static void run_with_advice(struct comparison *comparison, struct progress *progress)
{
	const struct experiment *experiment = &comparison->experiment;
	struct advice *advice = &comparison->advice;
	struct run_list *runs = &comparison->runs;
	const size_t needed_count = runs->count;

	advice_plan(advice, &comparison->question.advice_terms, experiment,
	            &comparison_today(comparison)->settings, runs);
	progress_begin(progress, runs->count + ADVICE_LATE_RUNS, experiment->history->job_count);
	run_list_simulate(runs, needed_count, experiment, progress);
	for (size_t i = needed_count; i < runs->count; i++)
		runs->runs[i]->settings.hopeless_wait_seconds = advice_hopeless_seconds(advice);
	complete_runs(comparison, progress);
	advice_refine(advice, runs);
	complete_runs(comparison, progress);
	advice_choose(advice);
	advice_try_day_before(advice, runs);
}

void comparison_run(struct comparison *comparison)
{
	struct progress progress;

	add_policies(comparison);
	if (comparison->question.sweep)
		add_sweep(comparison);
	if (comparison->question.advise)
		run_with_advice(comparison, &progress);
	else
		progress_begin(&progress, comparison->runs.count,
		               comparison->experiment.history->job_count);
	complete_runs(comparison, &progress);
	progress_end(&progress);
}

void comparison_release(struct comparison *comparison)
{
	advice_release(&comparison->advice);
	run_list_release(&comparison->runs);
}

double comparison_suspend_seconds(const struct comparison *comparison)
{
	const double tried_seconds = comparison->question.suspend_after_seconds;

	return isnan(tried_seconds) ? comparison->experiment.hardware->suspend_after_seconds
	                            : tried_seconds;
}

static double part_of(double seconds, size_t count, double horizon_seconds)
{
	return count ? seconds / ((double)count * horizon_seconds) : 0;
}

struct class_fractions comparison_fractions(const struct comparison *comparison,
                                            const struct run *run, size_t entry)
{
	const struct class_use *use = &run->uses[entry];
	const double horizon_seconds = comparison->horizon_seconds;

	return (struct class_fractions){
		.busy_cpus = part_of(use->busy_cpu_seconds, use->cpu_count, horizon_seconds),
		.busy_gpus = part_of(use->busy_gpu_seconds, use->gpu_count, horizon_seconds),
		.asleep = part_of(use->asleep_node_seconds, use->node_count, horizon_seconds),
	};
}
