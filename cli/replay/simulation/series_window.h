/* series_window.h - the part of a series that the scheduler is shown at one time */

#ifndef CLI_REPLAY_SIMULATION_SERIES_WINDOW_H
#define CLI_REPLAY_SIMULATION_SERIES_WINDOW_H

#include <stdbool.h>

#include "conf/series/loaded_series.h"

struct series_window {
	const struct series *whole;
	bool by_day_before;
	struct series shown; /* with no count where nothing can be told */
	double stale_seconds;
	double *values, *sums;
};

/* With `by_day_before` each hour to come is taken to be like the last one at that time of day. */
void series_window_init(struct series_window *window, const struct series *whole,
                        bool by_day_before);
void series_window_release(struct series_window *window);

/* Brings `shown` up to date. Returns whether it has changed. */
bool series_window_move(struct series_window *window, double now_seconds);

#endif
