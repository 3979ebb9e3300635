/* series_file.h - a CSV file of prices or carbon intensities, as people download it */

#ifndef CONF_SERIES_SERIES_FILE_H
#define CONF_SERIES_SERIES_FILE_H

#include "conf/series/loaded_series.h"
#include "core/model.h"

struct series_file {
	enum objective objective; /* OBJECTIVE_COST or OBJECTIVE_CO2 */
	const char *path;         /* plain or gzipped */
	const char *column;       /* a header, a part of one, or a number from 1; may be NULL */
	const char *time_zone;    /* of local times, such as "Europe/Berlin"; may be NULL */
	bool may_be_pipe;         /* never inside slurmctld, since a pipe can block for good */
};

/* Safe inside slurmctld. Returns NULL and fills `error` if the file is refused. */
struct loaded_series *series_file_read(const struct series_file *file, struct conf_error *error);

#endif
