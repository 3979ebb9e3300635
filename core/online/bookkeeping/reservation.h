/* reservation.h - EASY backfill: room kept for a job that cannot start yet
 *
 * A reservation names no nodes. It knows when, by time limits, its job will have room, and
 * how much room there will be to spare. A job that would still run then may use only that.
 */

#ifndef CORE_ONLINE_BOOKKEEPING_RESERVATION_H
#define CORE_ONLINE_BOOKKEEPING_RESERVATION_H

#include "core/online/bookkeeping/demand.h"

struct reservation {
	struct prospect prospect; /* at start_seconds */
	const struct waiting_job *job;
	uint32_t units;
	double start_seconds; /* INFINITY behind jobs that have no limit */
};

/* Begins on the cluster as it is now. It must be released whatever the outcome. */
enum outcome reservation_init(struct reservation *reservation, const struct occupancy *occupancy,
                              const struct demand *demand, uint32_t units, double earliest_seconds);
void reservation_release(struct reservation *reservation);

/* Moves it on from its earliest time, past the ends of running jobs, until there is room. */
enum outcome reservation_find_start(struct reservation *reservation);

/* Whether a job that may run until `limit_end_seconds` has to make do with the spare room. */
bool reservation_binds(const struct reservation *reservation, double limit_end_seconds);

static inline uint64_t reservation_spare_units(const struct reservation *reservation)
{
	const uint64_t units = reservation->prospect.units;

	return units > reservation->units ? units - reservation->units : 0;
}

#endif
