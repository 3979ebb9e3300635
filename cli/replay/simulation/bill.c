/* bill.c - integrals of power over the series */

#include "cli/replay/simulation/bill.h"

#include "cli/output/message.h"
#include "core/array.h"

static const double HOUR_SECONDS = 3600;

static void add_by_hour(struct bill *bill, double watts, double until_seconds)
{
	const double first_seconds = -fmod(bill->electricity->origin_seconds, HOUR_SECONDS);

	for (double from_seconds = bill->until_seconds; from_seconds < until_seconds;) {
		const double end_seconds = first_seconds + (double)bill->hour_count * HOUR_SECONDS;
		const double to_seconds = fmin(end_seconds, until_seconds);

		if (from_seconds < to_seconds) {
			bill->hour_joules[bill->hour_count - 1] +=
				watts * (to_seconds - from_seconds);
			from_seconds = to_seconds;
		} else if (GROW(bill->hour_joules, bill->hour_capacity, bill->hour_count)) {
			bill->hour_joules[bill->hour_count++] = 0;
		} else {
			out_of_memory();
		}
	}
}

void bill_add(struct bill *bill, double watts, double until_seconds)
{
	const struct series *price = &bill->electricity->price.series;
	const struct series *co2 = &bill->electricity->co2.series;

	if (!electricity_varies(bill->electricity) || until_seconds <= bill->until_seconds)
		return;
	if (price->count)
		bill->priced_joules +=
			watts * series_integral(price, bill->until_seconds, until_seconds);
	if (co2->count)
		bill->carbon_joules +=
			watts * series_integral(co2, bill->until_seconds, until_seconds);
	add_by_hour(bill, watts, until_seconds);
	bill->until_seconds = until_seconds;
}

static double total(const struct kwh_rate *rate, double weighed_joules, double joules)
{
	return rate->series.count ? weighed_joules / JOULES_PER_KWH
	                          : joules / JOULES_PER_KWH * rate->flat;
}

double bill_cost(const struct bill *bill, double joules)
{
	return total(&bill->electricity->price, bill->priced_joules, joules);
}

double bill_co2_kg(const struct bill *bill, double joules)
{
	return total(&bill->electricity->co2, bill->carbon_joules, joules) / 1000;
}
