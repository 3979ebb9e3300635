/* run_list.c - a thread for each core takes the next run until none is left */

#include "cli/replay/compare/run_list.h"

#include <sched.h>
#include <stdatomic.h>

#include "cli/output/message.h"
#include "core/array.h"

struct crew {
	struct run **runs;
	atomic_size_t next;
	size_t end;
	const struct experiment *experiment;
	struct progress *progress;
};

static bool same_number(double a, double b)
{
	return a == b || (isnan(a) && isnan(b));
}

bool run_settings_equal(const struct run_settings *a, const struct run_settings *b)
{
	if (a->scheduler != b->scheduler || a->switched_off != b->switched_off ||
	    !same_number(a->suspend_after_seconds, b->suspend_after_seconds))
		return false;
	return a->scheduler != SCHEDULER_ENERGY ||
	       (a->policy.max_delay_seconds == b->policy.max_delay_seconds &&
	        a->policy.patience == b->policy.patience &&
	        a->policy.objective == b->policy.objective &&
	        a->forecasts_by_day_before == b->forecasts_by_day_before);
}

struct run *run_list_add(struct run_list *list, const struct run_settings *settings)
{
	for (size_t i = 0; i < list->count; i++) {
		if (run_settings_equal(&list->runs[i]->settings, settings))
			return list->runs[i];
	}

	struct run *run = must(calloc(1, sizeof(*run)));

	run->settings = *settings;
	list->runs = must(
		array_reserve(list->runs, &list->capacity, list->count + 1, sizeof(struct run *)));
	return list->runs[list->count++] = run;
}

static void *work(void *argument)
{
	struct crew *crew = argument;

	for (size_t i; (i = atomic_fetch_add(&crew->next, 1)) < crew->end;)
		run_simulate(crew->runs[i], crew->experiment, crew->progress);
	return NULL;
}

static size_t core_count(void)
{
	cpu_set_t cores;

	return sched_getaffinity(0, sizeof(cores), &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
}

/* The calling thread works too, so the runs get done even if no other can be started. */
void run_list_simulate(struct run_list *list, size_t count, const struct experiment *experiment,
                       struct progress *progress)
{
	struct crew crew = { list->runs, list->simulated_count, count, experiment, progress };
	const size_t left = count - list->simulated_count, cores = core_count();
	const size_t wanted = left < cores ? left : cores;
	pthread_t *threads = must(calloc(cores, sizeof(*threads)));
	size_t started = 0;

	while (started + 1 < wanted && pthread_create(&threads[started], NULL, work, &crew) == 0)
		started++;
	work(&crew);
	while (started)
		pthread_join(threads[--started], NULL);
	free(threads);
	list->simulated_count = count;
}

double run_list_finish(struct run_list *list, const struct experiment *experiment)
{
	double horizon_seconds = 0;

	for (size_t i = 0; i < list->count; i++)
		horizon_seconds = fmax(horizon_seconds, list->runs[i]->end_seconds);
	for (size_t i = 0; i < list->count; i++)
		run_finish(list->runs[i], experiment, horizon_seconds);
	return horizon_seconds;
}

void run_list_release(struct run_list *list)
{
	for (size_t i = 0; i < list->count; i++) {
		run_release(list->runs[i]);
		free(list->runs[i]);
	}
	free(list->runs);
}

double run_total(const struct run *run, enum objective objective)
{
	if (objective == OBJECTIVE_ENERGY)
		return run->energy_joules;
	return objective == OBJECTIVE_COST ? run->cost : run->co2_kg;
}

/* A bill can be negative, where prices are. */
double run_saving(const struct run *run, const struct run *baseline, enum objective objective)
{
	const double whole = run_total(baseline, objective);

	return whole != 0 ? (whole - run_total(run, objective)) / fabs(whole) : 0;
}
