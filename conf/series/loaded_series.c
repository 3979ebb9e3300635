/* loaded_series.c - a series in memory, and what is known of its source */

#include "conf/series/loaded_series.h"

#include <stdlib.h>

struct loaded_series *loaded_series_create(double start_seconds, double step_seconds, size_t count)
{
	struct loaded_series *loaded =
		calloc(1, sizeof(*loaded) + (2 * count + 1) * sizeof(*loaded->numbers));

	if (loaded)
		loaded->series = (struct series){ .start_seconds = start_seconds,
			                          .step_seconds = step_seconds,
			                          .count = count,
			                          .values = loaded->numbers,
			                          .sums = loaded->numbers + count };
	return loaded;
}

void loaded_series_sum(struct loaded_series *loaded)
{
	double *sums = loaded->numbers + loaded->series.count;

	for (size_t i = 0; i < loaded->series.count; i++)
		sums[i + 1] = sums[i] + loaded->numbers[i];
}

void loaded_series_destroy(struct loaded_series *loaded)
{
	free(loaded);
}
