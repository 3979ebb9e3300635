/* samples.c - the rows of a series file, put in order and laid out in equal steps */

#include "conf/series/samples.h"

#include <math.h>
#include <stdlib.h>

#include "conf/limits.h"
#include "conf/series/epoch_day.h"

enum {
	LONGEST_STEP_SECONDS = 25 * SECONDS_AN_HOUR, /* the day on which clocks go back */
	ROUNDED_STEP_SECONDS = 60,                   /* for times that wander */
};

static struct place place_of(const struct samples *samples, size_t index)
{
	return (struct place){ samples->path, samples->items[index].line };
}

/* How far apart the first and last times are. With a date that does not exist, *bad is that. */
static int64_t span_seconds(const struct samples *samples, enum date_order order, size_t *bad)
{
	int64_t least = INT64_MAX, most = 0;

	for (*bad = 0; *bad < samples->count; ++*bad) {
		const int64_t seconds = samples->items[*bad].time.seconds[order];

		if (seconds == ROW_TIME_NONE)
			return INT64_MAX;
		least = seconds < least ? seconds : least;
		most = seconds > most ? seconds : most;
	}
	return most - least;
}

/* Taken in the wrong order, one day follows another by a month. */
bool samples_choose_order(struct samples *samples, struct conf_error *error)
{
	size_t bad[DATE_ORDERS];
	const int64_t day_first = span_seconds(samples, DAY_FIRST, &bad[DAY_FIRST]);
	const int64_t month_first = span_seconds(samples, MONTH_FIRST, &bad[MONTH_FIRST]);

	if (day_first == INT64_MAX && month_first == INT64_MAX)
		return refuse(error, place_of(samples, bad[bad[MONTH_FIRST] > bad[DAY_FIRST]]),
		              "some dates have the day first and some the month; write them all "
		              "as in 2024-01-31");
	samples->order = month_first < day_first ? MONTH_FIRST : DAY_FIRST;

	const bool newest_first = samples->items[0].time.seconds[samples->order] >
	                          samples->items[samples->count - 1].time.seconds[samples->order];

	for (size_t i = 0; i < samples->count; i++)
		samples->items[i].sequence = (uint32_t)(newest_first ? samples->count - i : i);
	return true;
}

static int compare_samples(const void *left, const void *right)
{
	const struct sample *a = left, *b = right;

	if (a->seconds != b->seconds)
		return a->seconds < b->seconds ? -1 : 1;
	return (a->sequence > b->sequence) - (a->sequence < b->sequence);
}

static void sort(struct samples *samples)
{
	for (size_t i = 1; i < samples->count; i++) {
		if (compare_samples(&samples->items[i - 1], &samples->items[i]) > 0) {
			qsort(samples->items, samples->count, sizeof(*samples->items),
			      compare_samples);
			return;
		}
	}
}

/* Where clocks go back, the first row with a time is before the change and the second after. */
static uint64_t convert_local_times(struct samples *samples, const struct time_zone *zone,
                                    struct conf_error *error)
{
	int64_t last_local = ROW_TIME_NONE, moments[2];
	uint64_t skipped_count = 0;
	size_t repeats = 0;

	for (size_t i = 0; i < samples->count; i++) {
		struct sample *sample = &samples->items[i];

		if (!sample->time.is_local)
			continue;

		const size_t count = time_zone_moments(zone, sample->seconds, moments);

		repeats = sample->seconds == last_local ? repeats + 1 : 0;
		last_local = sample->seconds;
		if (count)
			sample->seconds = moments[repeats % count];
		else if (!skipped_count++)
			refusal_write(error, place_of(samples, i),
			              "clocks skip this time in %s; say which zone the file is in "
			              "with time_zone in energy.conf",
			              zone->name);
	}
	return skipped_count;
}

static int64_t seconds_before(const struct samples *samples, size_t index)
{
	return index > 0 && index < samples->count
	               ? samples->items[index].seconds - samples->items[index - 1].seconds
	               : 0;
}

uint64_t samples_place(struct samples *samples, const struct time_zone *zone,
                       struct conf_error *error)
{
	uint64_t uneven_count = 0;

	for (size_t i = 0; i < samples->count; i++)
		samples->items[i].seconds = samples->items[i].time.seconds[samples->order];
	sort(samples);

	uint64_t impossible_count = convert_local_times(samples, zone, error);

	sort(samples);
	for (size_t i = 1; i < samples->count; i++) {
		const struct sample *sample = &samples->items[i];
		const int64_t seconds = seconds_before(samples, i);

		/* Days are uneven where clocks change, and none the worse for it. */
		uneven_count += i > 1 && seconds != seconds_before(samples, i - 1) &&
		                seconds < SECONDS_A_DAY - SECONDS_AN_HOUR;
		if (seconds == 0 && sample->value != sample[-1].value && !impossible_count++)
			refusal_write(error, place_of(samples, i),
			              "line %u gives another value for the same time; keep one%s",
			              sample[-1].line,
			              sample->time.is_local ? ", or if clocks go back then, set "
			                                      "time_zone in energy.conf"
			                                    : "");
	}
	return impossible_count * SAMPLE_IMPOSSIBLE + uneven_count;
}

static void drop_repeats(struct samples *samples)
{
	size_t kept = 1;

	for (size_t i = 1; i < samples->count; i++) {
		if (samples->items[i].seconds != samples->items[kept - 1].seconds)
			samples->items[kept++] = samples->items[i];
	}
	samples->count = kept;
}

/* The median distance between rows, by bisection, which needs no memory. */
static int64_t usual_step_seconds(const struct samples *samples)
{
	int64_t low = 1, high = LONGEST_STEP_SECONDS + 1;

	while (low < high) {
		const int64_t middle = (low + high) / 2;
		size_t within = 0;

		for (size_t i = 1; i < samples->count; i++)
			within += seconds_before(samples, i) <= middle;
		if (2 * within >= samples->count - 1)
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

/* The longest step that has every row at the start of one. */
static int64_t common_step_seconds(const struct samples *samples)
{
	int64_t divisor = 0, least = ROUNDED_STEP_SECONDS;

	for (size_t i = 1; i < samples->count; i++) {
		const int64_t seconds = seconds_before(samples, i);

		divisor = greatest_common_divisor(seconds, divisor);
		least = seconds > 0 && seconds < least ? seconds : least;
	}
	return divisor > least ? divisor : least;
}

static bool check_gaps(const struct samples *samples, struct conf_error *error)
{
	for (size_t i = 1; i < samples->count; i++) {
		const double days = (double)seconds_before(samples, i) / SECONDS_A_DAY;

		if (days > SERIES_MAX_GAP_DAYS)
			return refuse(
				error, place_of(samples, i),
				"%.0f days pass between line %u and this one, and a gap may be "
				"%d at most; mend the date, fill the gap or cut the file there",
				ceil(days), samples->items[i - 1].line, SERIES_MAX_GAP_DAYS);
	}
	return true;
}

/* A run of longer steps is a change of resolution, and no gap. */
static void count_gaps(const struct samples *samples, int64_t usual_seconds,
                       struct loaded_series *loaded)
{
	for (size_t i = 1; i < samples->count; i++) {
		const int64_t seconds = seconds_before(samples, i);

		if (2 * seconds <= 3 * usual_seconds || seconds == seconds_before(samples, i - 1) ||
		    seconds == seconds_before(samples, i + 1))
			continue;
		loaded->filled_count += (size_t)((seconds - usual_seconds / 2) / usual_seconds);
		loaded->longest_gap_seconds =
			fmax(loaded->longest_gap_seconds, (double)(seconds - usual_seconds));
	}
}

static void fill_values(const struct samples *samples, int64_t step_seconds,
                        struct loaded_series *loaded)
{
	int64_t middle_seconds = samples->items[0].seconds + step_seconds / 2;
	size_t current = 0;

	for (size_t i = 0; i < loaded->series.count; i++, middle_seconds += step_seconds) {
		while (current + 1 < samples->count &&
		       samples->items[current + 1].seconds <= middle_seconds)
			current++;
		loaded->numbers[i] = samples->items[current].value;
	}
	loaded_series_sum(loaded);
}

static bool check_steps(const struct samples *samples, int64_t usual_seconds,
                        struct conf_error *error)
{
	const struct place file = { samples->path, 0 };

	if (samples->count < 2)
		return refuse(error, file, "it has one time only, so its step is unknown");
	if (usual_seconds > LONGEST_STEP_SECONDS)
		return refuse(error, file, "its rows are more than a day apart");
	return check_gaps(samples, error);
}

struct loaded_series *samples_lay_out(struct samples *samples, bool mark_ends,
                                      struct conf_error *error)
{
	drop_repeats(samples);

	const int64_t usual_seconds = usual_step_seconds(samples);

	if (!check_steps(samples, usual_seconds, error))
		return NULL;

	const struct place file = { samples->path, 0 };
	const int64_t step_seconds = common_step_seconds(samples);
	const int64_t start_seconds = samples->items[0].seconds;
	const int64_t last_step = seconds_before(samples, samples->count - 1);
	const int64_t end_seconds = samples->items[samples->count - 1].seconds +
	                            (last_step < usual_seconds ? last_step : usual_seconds);
	const int64_t count = (end_seconds - start_seconds + step_seconds / 2) / step_seconds;

	if (count > SERIES_MAX_STEPS) {
		refusal_write(error, file, "it spans more than the limit of %d steps of %d seconds",
		              SERIES_MAX_STEPS, (int)step_seconds);
		return NULL;
	}

	struct loaded_series *loaded =
		loaded_series_create((double)(start_seconds - (mark_ends ? usual_seconds : 0)),
	                             (double)step_seconds, (size_t)count);

	if (!loaded) {
		refuse_for_memory(error, file);
		return NULL;
	}
	fill_values(samples, step_seconds, loaded);
	count_gaps(samples, usual_seconds, loaded);
	return loaded;
}
