/* clock_rule.h - when clocks change each year, written as "CET-1CEST,M3.5.0,M10.5.0/3" */

#ifndef CONF_SERIES_CLOCK_RULE_H
#define CONF_SERIES_CLOCK_RULE_H

#include <stdbool.h>
#include <stdint.h>

/* Offsets are in seconds east of UTC. All zero is UTC. */
struct clock_rule {
	int winter_offset, summer_offset;
	struct clock_change {
		int month; /* 0 where clocks never change */
		int week;  /* 5 for the last */
		int weekday_from_sunday;
		int local_seconds;
	} to_summer, to_winter;
};

/* Reads the form of POSIX's TZ that ends a file of the time zone database. */
bool clock_rule_parse(const char *text, struct clock_rule *rule);

/* Reads [+-]H[:MM[:SS]] or [+-]HHMM, and moves *text past it. */
bool clock_rule_take_seconds(const char **text, int *seconds);

int clock_rule_offset(const struct clock_rule *rule, int64_t seconds);

#endif
