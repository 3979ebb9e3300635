/* series_window.c - a copy of the hours ahead, true or guessed */

#include "cli/replay/simulation/series_window.h"

#include <math.h>
#include <stdlib.h>

#include "cli/output/message.h"

static const double DAY_SECONDS = 24 * 3600;

static size_t most_steps(const struct series *series)
{
	return (size_t)fmax(1, floor(SERIES_AHEAD_HOURS * 3600 / series->step_seconds));
}

void series_window_init(struct series_window *window, const struct series *whole,
                        bool by_day_before)
{
	*window = (struct series_window){
		.whole = whole,
		.by_day_before = by_day_before,
		.stale_seconds = -INFINITY,
		.values = must(calloc(most_steps(whole), sizeof(*window->values))),
		.sums = must(calloc(most_steps(whole) + 1, sizeof(*window->sums))),
	};
}

void series_window_release(struct series_window *window)
{
	free(window->sums);
	free(window->values);
}

/* The step of the whole series that is shown for the one `ahead` of `present`. */
static double source_step(const struct series_window *window, double present, size_t ahead)
{
	const double day_steps = DAY_SECONDS / window->whole->step_seconds;
	const double days_back = window->by_day_before ? ceil((double)ahead / day_steps) : 0;

	return present + (double)ahead - round(days_back * day_steps);
}

bool series_window_move(struct series_window *window, double now_seconds)
{
	const struct series *whole = window->whole;

	if (now_seconds < window->stale_seconds)
		return false;

	const double present = floor((now_seconds - whole->start_seconds) / whole->step_seconds);
	size_t count = 0;

	for (; count < most_steps(whole); count++) {
		const double source = source_step(window, present, count);

		if (source < 0 || present + (double)count >= (double)whole->count)
			break;
		window->values[count] = whole->values[(size_t)source];
		window->sums[count + 1] = window->sums[count] + window->values[count];
	}
	window->shown = (struct series){
		.start_seconds = whole->start_seconds + present * whole->step_seconds,
		.step_seconds = whole->step_seconds,
		.count = count,
		.values = window->values,
		.sums = window->sums,
	};
	window->stale_seconds = window->shown.start_seconds + whole->step_seconds;
	return true;
}
