/* series_reading.h - one look at a series, in a thread of its own, so that no disk delays a job */

#ifndef PLUGIN_FILES_SERIES_READING_H
#define PLUGIN_FILES_SERIES_READING_H

#include <sys/stat.h>

#include "conf/series/conf_series.h"

struct series_result {
	bool unchanged;               /* so it was not read */
	struct stat status;           /* of the file; all zero if there is none */
	struct loaded_series *loaded; /* for the caller to destroy; NULL if it was not read */
	struct conf_error error;
};

struct series_reading;

/* Starts reading the objective's series, unless its file is still as in `known`, which may be NULL.
 * It keeps no pointer into `conf`. Returns NULL without memory or a thread.
 */
struct series_reading *series_reading_start(const struct energy_conf *conf,
                                            enum objective objective, const struct stat *known);

/* If it has ended: gives the result, frees the reading and returns true. */
bool series_reading_collect(struct series_reading *reading, struct series_result *result);

/* Leaves it to end and free itself, without waiting. Accepts NULL. */
void series_reading_abandon(struct series_reading *reading);

#endif
