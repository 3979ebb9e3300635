/* target_classes.c - the fewest cheap classes that hold the lasting load */

#include "core/online/policy/target_classes.h"

#include <math.h>

/* Of the usual load, this part stays even in a lull. */
static const double LULL_FRACTION = 1.0 / 3;

/* A job that needs more than this part of some classes seldom finds so much of them free. */
static const double WIDEST_FRACTION = 0.5;

/* The CPUs that will be busy for as long as the job runs. A longer job will see deeper lulls. */
static double lasting_load_cpus(const struct outlook *outlook, const struct request *request,
                                double usual_load)
{
	const double all_cpus = outlook->prefixes[outlook->prefix_count - 1].capacity_cpus;

	return (LULL_FRACTION * usual_load * all_cpus + outlook->rivalry->backlog.cpus) /
	       sqrt(sqrt(backlog_length(request->job)));
}

/* A job with all its time before it counts on half of that load, and an overdue one on all. */
struct target target_choose(const struct outlook *outlook, const struct request *request,
                            double usual_load, double waited_part)
{
	const struct class_prefix *const widest = outlook->widest;
	const double first_cpus = lasting_load_cpus(outlook, request, usual_load) / 2;

	for (const struct class_prefix *prefix = outlook->prefixes; prefix < widest; prefix++) {
		const double widens_at = prefix->capacity_cpus / first_cpus - 1;

		if (!prefix->has_equal && waited_part < widens_at &&
		    request->units <= ceil(WIDEST_FRACTION * prefix->capacity_units))
			return (struct target){ prefix, widens_at };
	}
	return (struct target){ widest, INFINITY };
}
