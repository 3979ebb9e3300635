/* samples.h - the rows of a series file, put in order and laid out in equal steps */

#ifndef CONF_SERIES_SAMPLES_H
#define CONF_SERIES_SAMPLES_H

#include "conf/series/loaded_series.h"
#include "conf/series/row_time.h"
#include "conf/series/time_zone.h"

struct sample {
	struct row_time time;
	int64_t seconds; /* since the epoch, once it is placed */
	double value;
	const char *cell; /* that the value is read from */
	uint32_t line;
	uint32_t sequence; /* in the file, counted from its earlier end */
};

struct samples {
	const char *path;
	struct sample *items;
	size_t count, capacity;
	enum date_order order;
};

/* Settles whether days or months come first in the dates. */
bool samples_choose_order(struct samples *samples, struct conf_error *error);

/* Sets each sample's `seconds`, with local times in `zone`, and sorts them. Returns how many are
 * out of step, and a great many more for each that cannot be, of which `error` names the first.
 */
uint64_t samples_place(struct samples *samples, const struct time_zone *zone,
                       struct conf_error *error);

/* What samples_place() counts for a time that is skipped by the clocks, or has two values. */
#define SAMPLE_IMPOSSIBLE (UINT64_C(1) << 32)

/* After samples_place(). A value lasts until the next, or with `mark_ends` since the one before.
 * Returns NULL and fills `error` on failure.
 */
struct loaded_series *samples_lay_out(struct samples *samples, bool mark_ends,
                                      struct conf_error *error);

#endif
