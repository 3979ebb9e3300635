/* long_jobs_first.c - which rivals a job gives way to, and the offers that this leaves it */

#include "core/online/policy/long_jobs_first.h"

#include <math.h>

/* Lengths are guesses, so a rival must be longer this many times over. */
static const double RIVAL_FACTOR = 2;

/* Cheap CPUs stand idle until the rival starts, which counts against it. A rival that is overdue
 * already has no known start, and its reservation looks after it.
 */
static bool gives_way(const struct waiting_job *job, const struct waiting_job *rival,
                      double left_seconds)
{
	return left_seconds > 0 && left_seconds < job->work_seconds &&
	       rival->work_seconds > RIVAL_FACTOR * (job->work_seconds + left_seconds);
}

struct left_cpus left_cpus_of(const struct backlog *backlog, struct pass *pass,
                              const struct waiting_job *job)
{
	struct left_cpus left = { 0 };
	struct request request;

	for (size_t i = 0; i < backlog->rival_count; i++) {
		const struct rival *rival = &backlog->rivals[i];
		const struct waiting_job *other = &pass->queue[rival->index];
		const double left_seconds = job_deadline_seconds(other) - pass->now_seconds;

		if (gives_way(job, other, left_seconds) &&
		    pass->verdicts[rival->index].kind != VERDICT_START &&
		    pass_request(pass, rival->index, &request)) {
			left.cpus += rival->cpus;
			left.seconds = fmax(left.seconds, left_seconds);
		}
	}
	return left;
}

/* A class's free CPUs are taken to be spread evenly over its free units. */
double left_cpus_units(struct left_cpus left, const struct occupancy *occupancy,
                       const struct outlook *outlook, const struct class_prefix *prefix)
{
	double units = 0;

	for (const struct class_prefix *next = outlook->prefixes; next <= prefix && left.cpus > 0;
	     next++) {
		const double free_cpus =
			(double)class_free_cpus(&occupancy->classes[next->offer.class_index]);

		if (left.cpus < free_cpus)
			return units + (next->units[0] - units) * left.cpus / free_cpus;
		left.cpus -= free_cpus;
		units = next->units[0];
	}
	return units;
}

/* Cuts a class's offers to `units` in all. Returns the units that they still hold. */
static uint32_t trim_offers(struct pass *pass, uint32_t class_index, uint32_t units)
{
	uint32_t kept = 0;

	for (struct offer *offer = pass->offers; offer < pass->offers + pass->offer_count;
	     offer++) {
		if (offer->class_index != class_index)
			continue;
		offer->units = offer->units < units - kept ? offer->units : units - kept;
		kept += offer->units;
	}
	return kept;
}

void left_cpus_withhold(struct left_cpus left, struct pass *pass, const struct request *request,
                        const struct outlook *outlook, bool overdue)
{
	if (!outlook->widest)
		return;

	const struct class_prefix *const end = outlook->prefixes + outlook->prefix_count;
	const struct class_prefix *last = overdue ? end - 1 : outlook->widest;
	const double spare_units = last->units[0] - request->units;
	const double asked_units = left_cpus_units(left, pass->occupancy, outlook, last);
	uint64_t kept = 0;

	if (!overdue && asked_units > spare_units)
		return;
	for (const struct class_prefix *prefix = outlook->prefixes; prefix < end; prefix++) {
		const double units = ceil(prefix->units[0] - fmin(asked_units, spare_units));

		kept += trim_offers(pass, prefix->offer.class_index,
		                    (uint32_t)fmin(fmax(units, 0), request->units));
	}
	/* The outlook knows nothing of reservations, which may have closed the dearer nodes. */
	if (kept < request->units)
		pass_find_offers(pass, request);
}
