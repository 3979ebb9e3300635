/* hours.c - trying each step of the series as a job's start */

#include "core/online/policy/hours.h"

#include "core/plan/numbers.h"

static const double SLOT_SECONDS = 1800, DAY_SECONDS = 24 * 3600;

/* The chance that a job comes back from a wait to its cheapest nodes; and to its dearest, if those
 * that it leaves are in full demand.
 */
static const double CHEAPEST_CHANCE = 0.25, DEAREST_CHANCE = 0.075;

/* The hope of cheaper nodes is no reason to wait by itself: it counts up to so many times what the
 * hour gains.
 */
static const double MOST_HOPE_FACTOR = 3;

enum {
	/* Starts are tried at every step this far ahead, and further apart after that. */
	NEAR_STEPS = 32,
	/* The usual value is no less than the mean size of the last so many. */
	RECENT_STEPS = 288,
};

/* Prices may be negative, and their mean near 0, so their size counts too. */
static double usual_value_of(const struct series *series)
{
	const size_t count = series->count < RECENT_STEPS ? series->count : RECENT_STEPS;
	double size = 0;

	for (size_t i = series->count - count; i < series->count; i++)
		size += fabs(series->values[i]) / (double)count;
	return greater(series->sums[series->count] / (double)series->count, size / 2);
}

void hours_set_series(struct hours *hours, const struct series *series)
{
	const struct series last = hours->series;
	const double last_total = hours->total;

	hours->series = series ? *series : (struct series){ 0 };
	hours->total = hours->series.count ? hours->series.sums[hours->series.count] : 0;
	if (hours->total == last_total && hours->series.count == last.count &&
	    hours->series.values == last.values &&
	    hours->series.start_seconds == last.start_seconds)
		return;
	hours->is_new = true;
	hours->usual_value = hours->series.count ? usual_value_of(&hours->series) : 0;
}

static bool varies_after(const struct series *series, double seconds)
{
	if (!series->count || seconds >= series_end_seconds(series))
		return false;

	const size_t first =
		(size_t)greater((seconds - series->start_seconds) / series->step_seconds, 0);

	for (size_t i = first + 1; i < series->count; i++) {
		if (series->values[i] != series->values[first])
			return true;
	}
	return false;
}

void hours_begin(struct hours *hours, double now_seconds)
{
	const bool varied = hours->vary;

	if (hours->is_new || varied)
		hours->vary = hours->usual_value > 0 && varies_after(&hours->series, now_seconds);
	hours->changed = hours->vary != varied || (hours->vary && hours->is_new);
	hours->is_new = hours->knows_busy_cpus = false;
}

double hours_weight(const struct hours *hours, double start_seconds, double length_seconds)
{
	return series_integral(&hours->series, start_seconds, start_seconds + length_seconds) /
	       (length_seconds * hours->usual_value);
}

/* The jobs that outlast their guesses draw most of the joules, so the longest run counts as much.
 */
double hours_weigh_run(const struct hours *hours, double start_seconds, struct run run)
{
	const double longest_seconds =
		lesser(run.longest_seconds, greater(run.seconds, DAY_SECONDS));

	return run.joules / 2 *
	       (hours_weight(hours, start_seconds, run.seconds) +
	        hours_weight(hours, start_seconds, longest_seconds));
}

static size_t slot_of(double seconds_from_now)
{
	return (size_t)lesser(greater(seconds_from_now, 0) / SLOT_SECONDS, HOURS_SLOTS - 1);
}

static void book(struct hours *hours, double seconds_from_now, double length_seconds, double cpus)
{
	const size_t last = slot_of(seconds_from_now + length_seconds - 1);

	for (size_t slot = slot_of(seconds_from_now); slot <= last; slot++)
		hours->busy_cpus[slot] += cpus;
	hours->wanted_cpus += cpus;
}

/* Of the held jobs, those ahead of `job`; the rest are booked as their turn comes. */
static void work_out_busy_cpus(struct hours *hours, const struct pass *pass,
                               const struct waiting_job *job)
{
	const struct occupancy *occupancy = pass->occupancy;

	hours->wanted_cpus = 0;
	for (size_t slot = 0; slot < HOURS_SLOTS; slot++)
		hours->busy_cpus[slot] = 0;
	for (size_t i = 0; i < occupancy->allocation_count; i++) {
		const struct allocation *allocation = &occupancy->allocations[i];
		const size_t end =
			slot_of(allocation_remaining_seconds(allocation, pass->now_seconds));
		const double cpus = allocation_cpus_kept(occupancy, allocation);

		hours->wanted_cpus += cpus;
		if (end)
			hours->busy_cpus[end - 1] += cpus;
	}
	for (size_t slot = HOURS_SLOTS - 1; slot-- > 0;)
		hours->busy_cpus[slot] += hours->busy_cpus[slot + 1];
	for (size_t i = 0; i < pass->promises.count; i++) {
		const struct promise *promise = &pass->promises.items[i];

		if (promise->job && promise->job < job)
			book(hours, promise->wait.start_seconds - pass->now_seconds,
			     promise->job->work_seconds, promise->wait.cpus);
	}
	hours->knows_busy_cpus = true;
}

static bool has_room(const struct hours *hours, double seconds_from_now, struct run run)
{
	const size_t last = slot_of(seconds_from_now + run.seconds - 1);

	for (size_t slot = slot_of(seconds_from_now); slot <= last; slot++) {
		if (hours->busy_cpus[slot] + run.cpus > run.room_cpus)
			return false;
	}
	return true;
}

/* A later start may be on other nodes. The job's own CPUs count twice in the demand, as it needs
 * them all free at once.
 */
static double with_other_nodes(const struct hours *hours, struct run run, double now_joules,
                               double later_joules)
{
	const double demand = lesser((hours->wanted_cpus + 2 * run.cpus) / run.room_cpus, 1);
	const double loss_joules = demand * demand * (run.range.most_joules - run.joules);
	const double gain_joules = run.joules - run.range.least_joules;
	const double weight = later_joules > 0 ? later_joules / run.joules : 0;

	return later_joules +
	       greater(weight * (DEAREST_CHANCE * loss_joules - CHEAPEST_CHANCE * gain_joules),
	               MOST_HOPE_FACTOR * (later_joules - now_joules));
}

double hours_choose_start(struct hours *hours, const struct pass *pass,
                          const struct request *request, struct run run, double price_watts)
{
	const struct series *series = &hours->series;
	const double now_seconds = pass->now_seconds, step_seconds = series->step_seconds;
	const double last_seconds =
		lesser(request->deadline_seconds, series_end_seconds(series) - step_seconds);
	const double now_joules = hours_weigh_run(hours, now_seconds, run);
	double least_joules = now_joules, best_seconds = now_seconds, start_seconds = now_seconds;
	double step = floor((now_seconds - series->start_seconds) / step_seconds);

	if (!hours->knows_busy_cpus)
		work_out_busy_cpus(hours, pass, request->job);
	/* No hour is likely to weigh less than -1, so no wait that costs more can pay. */
	while (start_seconds < last_seconds &&
	       price_watts * (start_seconds - now_seconds) < least_joules + run.joules) {
		step += 1 + floor((start_seconds - now_seconds) / step_seconds / NEAR_STEPS);
		start_seconds = lesser(series->start_seconds + step * step_seconds, last_seconds);

		const double joules = with_other_nodes(hours, run, now_joules,
		                                       hours_weigh_run(hours, start_seconds, run)) +
		                      price_watts * (start_seconds - now_seconds);

		if (joules < least_joules && has_room(hours, start_seconds - now_seconds, run)) {
			least_joules = joules;
			best_seconds = start_seconds;
		}
	}
	if (best_seconds > now_seconds)
		book(hours, best_seconds - now_seconds, run.seconds, run.cpus);
	return best_seconds;
}
