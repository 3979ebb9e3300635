/* readings.c - a site's own power readings */

#include <stdlib.h>

#include "cli/init/node_groups.h"
#include "cli/input/csv.h"

static const double most_watts = 1e6;

enum reading_column {
	NODE,
	BUSY_CPUS,
	WATTS,
	COLUMN_COUNT,
};

static const struct csv_column columns[COLUMN_COUNT] = {
	[NODE] = { { "node", "nodename", "host", "hostname" }, true },
	[BUSY_CPUS] = { { "busy_cpus", "cpus", "busy" }, true },
	[WATTS] = { { "watts" }, true },
};

static const struct csv_layout layout = { columns, COLUMN_COUNT, "node,busy_cpus,watts", true };

static bool add_reading(const struct node_groups *groups, const struct csv *csv,
                        struct conf_error *error)
{
	struct node_group *group = node_groups_find(groups, csv->cells[NODE]);
	double busy_cpus, watts;

	if (!group)
		return refuse(error, csv->place, "the cluster has no node \"%s\"",
		              excerpt_of(csv->cells[NODE]).text);
	if (!csv_read_number(csv, BUSY_CPUS, 0, group->cpus, &busy_cpus, error) ||
	    !csv_read_number(csv, WATTS, 0, most_watts, &watts, error))
		return false;
	power_readings_add(&group->from_file, busy_cpus / group->cpus, watts);
	return true;
}

bool node_groups_read_readings(struct node_groups *groups, const char *path,
                               struct conf_error *error)
{
	struct csv csv;
	enum csv_step step = CSV_REFUSED;

	if (csv_open(&csv, path, &layout, error)) {
		do
			step = csv_next(&csv, error);
		while (step == CSV_ROW && add_reading(groups, &csv, error));
	}
	free(csv_close(&csv));
	return step == CSV_END;
}
