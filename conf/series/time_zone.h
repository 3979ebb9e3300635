/* time_zone.h - the offset of local time in any zone
 *
 * The C library knows one zone at a time, and setting TZ would change it for all of slurmctld.
 */

#ifndef CONF_SERIES_TIME_ZONE_H
#define CONF_SERIES_TIME_ZONE_H

#include <stddef.h>

#include "conf/series/clock_rule.h"

enum {
	TIME_ZONE_MAX_CHANGES = 512
};

struct time_zone {
	char name[64];
	bool is_machines;
	size_t change_count;
	int64_t change_seconds[TIME_ZONE_MAX_CHANGES];
	int offsets[TIME_ZONE_MAX_CHANGES]; /* from each change on */
	struct clock_rule rule;             /* from the last */
};

/* `name` is as in "Europe/Berlin", "CET", "UTC" or "UTC+05:30", or NULL for the zone of this
 * process. False if there is no such zone.
 */
bool time_zone_find(const char *name, struct time_zone *zone);

/* Seconds east of UTC, at so many seconds since the epoch. */
int time_zone_offset(const struct time_zone *zone, int64_t seconds);

/* The moments at which clocks show `local_seconds`, earliest first. Returns how many there are:
 * none where clocks skip that time, and two where they repeat it.
 */
size_t time_zone_moments(const struct time_zone *zone, int64_t local_seconds, int64_t moments[2]);

#endif
