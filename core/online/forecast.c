/* forecast.c - running jobs' expected ends, summed by step and class */

#include "core/online/forecast.h"

#include "core/online/grow.h"

#include <math.h>

enum {
	MOST_TABLES = 256 /* each may cost a look at every node */
};

void forecast_release(struct forecast *forecast)
{
	for (size_t i = 0; i < forecast->kind_count; i++)
		free(forecast->freed_units[i]);
	free(forecast->freed_units);
	free(forecast->claimed_cpus);
	*forecast = (struct forecast){ 0 };
}

/* 1, 1.5, 2, 3, 4, 6, 8, 12, ... */
double forecast_step_seconds(size_t step)
{
	return (double)(UINT64_C(1) << step / 2) * (step % 2 ? 1.5 : 1);
}

size_t forecast_step_of(double seconds)
{
	if (seconds <= 1)
		return 0;
	if (!(seconds <= forecast_step_seconds(FORECAST_STEPS - 1)))
		return FORECAST_STEPS;

	size_t step = 2 * (size_t)(63 - __builtin_clzll((uint64_t)seconds));

	step += seconds > forecast_step_seconds(step);
	return step + (seconds > forecast_step_seconds(step));
}

/* Chains the tenants of each step together: `first` by step, and `next` by tenant. */
static void chain_by_step(const struct pass *pass, size_t *first, size_t *next)
{
	const struct occupancy *occupancy = pass->occupancy;

	for (size_t step = 0; step <= FORECAST_STEPS; step++)
		first[step] = SIZE_MAX;
	for (size_t i = 0; i < occupancy->tenant_count; i++) {
		const size_t step = forecast_step_of(
			tenant_remaining_seconds(&occupancy->tenants[i], pass->now_seconds));

		next[i] = first[step];
		first[step] = i;
	}
}

static double *make_table(const struct pass *pass, const struct kind *kind)
{
	const struct occupancy *occupancy = pass->occupancy;
	const size_t class_count = occupancy->cluster.class_count;
	double *table = malloc((FORECAST_STEPS + 1) * class_count * sizeof(*table));
	size_t *next = malloc((occupancy->tenant_count + 1) * sizeof(*next));
	size_t first[FORECAST_STEPS + 1];
	struct prospect prospect;

	if (prospect_init(&prospect, occupancy, &kind->demand) != OUTCOME_OK || !table || !next) {
		free(table);
		table = NULL;
		goto done;
	}

	double *free_now = &table[FORECAST_STEPS * class_count];

	for (size_t i = 0; i < class_count; i++)
		free_now[i] = (double)prospect.class_units[i];
	chain_by_step(pass, first, next);
	for (size_t step = 0; step < FORECAST_STEPS; step++) {
		for (size_t i = first[step]; i != SIZE_MAX; i = next[i])
			prospect_end_job(&prospect, &occupancy->tenants[i]);
		for (size_t i = 0; i < class_count; i++)
			table[step * class_count + i] =
				(double)prospect.class_units[i] - free_now[i];
	}
done:
	prospect_release(&prospect);
	free(next);
	return table;
}

const double *forecast_freed_units(struct forecast *forecast, struct pass *pass,
                                   const struct kind *kind)
{
	if (kind->index < forecast->kind_count && forecast->freed_units[kind->index])
		return forecast->freed_units[kind->index];
	if (forecast->table_count == MOST_TABLES)
		return NULL;
	if (!forecast->claimed_cpus)
		forecast->claimed_cpus =
			calloc(FORECAST_STEPS * pass->occupancy->cluster.class_count,
		               sizeof(*forecast->claimed_cpus));
	if (!forecast->claimed_cpus ||
	    !GROW(forecast->freed_units, forecast->kind_capacity, kind->index)) {
		pass->out_of_memory = true;
		return NULL;
	}
	while (forecast->kind_count <= kind->index)
		forecast->freed_units[forecast->kind_count++] = NULL;
	forecast->table_count++;
	forecast->freed_units[kind->index] = make_table(pass, kind);
	pass->out_of_memory |= !forecast->freed_units[kind->index];
	return forecast->freed_units[kind->index];
}
