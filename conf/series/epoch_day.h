/* epoch_day.h - dates as days since 1 January 1970, with no time zone */

#ifndef CONF_SERIES_EPOCH_DAY_H
#define CONF_SERIES_EPOCH_DAY_H

#include <stdint.h>
#include <time.h>

enum {
	SECONDS_AN_HOUR = 3600,
	SECONDS_A_DAY = 24 * SECONDS_AN_HOUR,
};

/* A month or a day that is too large carries over. */
static inline int64_t epoch_day_of(int year, int month, int day)
{
	struct tm date = { .tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day };

	return timegm(&date) / SECONDS_A_DAY;
}

/* 0 for Monday. */
static inline int epoch_weekday(int64_t day)
{
	return (int)((day % 7 + 10) % 7);
}

static inline int64_t greatest_common_divisor(int64_t a, int64_t b)
{
	return b ? greatest_common_divisor(b, a % b) : a;
}

#endif
