/* series_reading.c - one look at a series, in a thread of its own, so that no disk delays a job */

#include "plugin/files/series_reading.h"

#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "plugin/slurm/clock.h"

/* A tariff is laid out again long before this is over. */
static const double TARIFF_AHEAD_SECONDS = 8 * 86400, TARIFF_BEHIND_SECONDS = 86400;

struct series_reading {
	atomic_bool left; /* by the thread or by its starter; the second to leave frees it */
	enum objective objective;
	bool has_known;
	struct stat known;
	struct series_result result;

	/* As much of energy.conf as a series needs. */
	struct energy_conf conf;
	char path[PATH_MAX], column[PATH_MAX], time_zone[PATH_MAX];
	struct tariff_period periods[];
};

static bool is_same_file(const struct stat *a, const struct stat *b)
{
	return a->st_dev == b->st_dev && a->st_ino == b->st_ino && a->st_size == b->st_size &&
	       a->st_ctim.tv_sec == b->st_ctim.tv_sec && a->st_ctim.tv_nsec == b->st_ctim.tv_nsec;
}

static void *look(void *argument)
{
	struct series_reading *reading = argument;
	struct series_result *result = &reading->result;
	const double now_seconds = wall_seconds();

	if (stat(reading->path, &result->status) != 0)
		result->status = (struct stat){ 0 };
	result->unchanged = reading->has_known && is_same_file(&reading->known, &result->status);
	if (!result->unchanged)
		result->loaded = conf_series_load(
			&reading->conf, reading->objective, now_seconds - TARIFF_BEHIND_SECONDS,
			now_seconds + TARIFF_AHEAD_SECONDS, &result->error);
	series_reading_abandon(reading);
	return NULL;
}

static const char *copy_text(char copy[PATH_MAX], const char *text)
{
	snprintf(copy, PATH_MAX, "%s", text ? text : "");
	return text ? copy : NULL;
}

static struct series_reading *reading_create(const struct energy_conf *conf,
                                             enum objective objective)
{
	const struct series_file file = conf_series_file(conf, objective);
	const size_t period_count = conf->tariff.period_count;
	struct series_reading *reading =
		calloc(1, sizeof(*reading) + period_count * sizeof(*reading->periods));

	if (!reading)
		return NULL;
	for (size_t i = 0; i < period_count; i++)
		reading->periods[i] = conf->tariff.periods[i];
	reading->objective = objective;
	reading->conf.tariff = (struct tariff){ reading->periods, period_count };
	reading->conf.time_zone = copy_text(reading->time_zone, file.time_zone);
	reading->conf.price = reading->conf.co2 = (struct series_source){
		copy_text(reading->path, file.path),
		copy_text(reading->column, file.column),
	};
	return reading;
}

struct series_reading *series_reading_start(const struct energy_conf *conf,
                                            enum objective objective, const struct stat *known)
{
	struct series_reading *reading = reading_create(conf, objective);
	pthread_t thread;

	if (reading && known) {
		reading->has_known = true;
		reading->known = *known;
	}
	if (reading && pthread_create(&thread, NULL, look, reading) == 0) {
		pthread_detach(thread);
		return reading;
	}
	free(reading);
	return NULL;
}

bool series_reading_collect(struct series_reading *reading, struct series_result *result)
{
	if (!atomic_load(&reading->left))
		return false;
	*result = reading->result;
	free(reading);
	return true;
}

void series_reading_abandon(struct series_reading *reading)
{
	if (!reading || !atomic_exchange(&reading->left, true))
		return;
	loaded_series_destroy(reading->result.loaded);
	free(reading);
}
