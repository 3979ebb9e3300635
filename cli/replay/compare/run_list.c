/* run_list.c - a thread for each core takes the next run until none is left */

#include "cli/replay/compare/run_list.h"

#include <malloc.h>
#include <sched.h>
#include <stdatomic.h>

#include "cli/output/message.h"
#include "core/array.h"

struct crew {
	struct run_list *list;
	atomic_size_t taken_count;
};

static bool same_number(double a, double b)
{
	return a == b || (isnan(a) && isnan(b));
}

/* Whether they give the same run, as far as the runs of one replay can differ. */
static bool settings_equal(const struct run_settings *a, const struct run_settings *b)
{
	if (a->scheduler != b->scheduler || a->switched_off != b->switched_off ||
	    a->weights != b->weights ||
	    !same_number(a->suspend_after_seconds, b->suspend_after_seconds))
		return false;
	return a->scheduler != SCHEDULER_ENERGY ||
	       (a->policy.max_delay_seconds == b->policy.max_delay_seconds &&
	        a->policy.patience == b->policy.patience &&
	        a->policy.objective == b->policy.objective &&
	        a->trusts_estimates == b->trusts_estimates &&
	        a->forecasts_by_day_before == b->forecasts_by_day_before);
}

struct run *run_list_add(struct run_list *list, const struct experiment *experiment,
                         const struct run_settings *settings)
{
	for (size_t i = 0; i < list->count; i++) {
		struct listed_run *item = list->items[i];

		if (item->experiment == experiment && settings_equal(&item->run.settings, settings))
			return &item->run;
	}

	struct listed_run *item = must(calloc(1, sizeof(*item)));

	item->run.settings = *settings;
	item->experiment = experiment;
	list->items = must(array_reserve(list->items, &list->capacity, list->count + 1,
	                                 sizeof(struct listed_run *)));
	list->items[list->count++] = item;
	return &item->run;
}

/* From the end of the list, where the runs are that take longest. */
static void *work(void *argument)
{
	struct crew *crew = argument;
	struct run_list *list = crew->list;

	for (size_t i;
	     (i = atomic_fetch_add(&crew->taken_count, 1)) < list->count - list->simulated_count;) {
		struct listed_run *item = list->items[list->count - 1 - i];

		run_simulate(&item->run, item->experiment, &list->progress);
	}
	return NULL;
}

static size_t core_count(void)
{
	cpu_set_t cores;

	return sched_getaffinity(0, sizeof(cores), &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
}

/* Each thread has a heap of its own, and cannot use what the log's reader has left in another. */
static void return_freed_memory(void)
{
#ifdef __GLIBC__
	malloc_trim(0);
#endif
}

/* The calling thread works too, so the runs get done even if no other can be started. */
static void simulate_new_runs(struct run_list *list)
{
	struct crew crew = { list, 0 };
	const size_t left = list->count - list->simulated_count, cores = core_count();
	const size_t wanted = left < cores ? left : cores;
	pthread_t *threads = must(calloc(cores, sizeof(*threads)));
	size_t started = 0;

	return_freed_memory();
	while (started + 1 < wanted && pthread_create(&threads[started], NULL, work, &crew) == 0)
		started++;
	work(&crew);
	while (started)
		pthread_join(threads[--started], NULL);
	free(threads);
	list->simulated_count = list->count;
}

void run_list_complete(struct run_list *list)
{
	simulate_new_runs(list);
	for (size_t i = 0; i < list->count; i++)
		list->horizon_seconds =
			fmax(list->horizon_seconds, list->items[i]->run.end_seconds);
	for (size_t i = 0; i < list->count; i++)
		run_finish(&list->items[i]->run, list->items[i]->experiment, list->horizon_seconds);
}

void run_list_release(struct run_list *list)
{
	for (size_t i = 0; i < list->count; i++) {
		run_release(&list->items[i]->run);
		free(list->items[i]);
	}
	free(list->items);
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
