/* hold.c - what cheaper nodes or a better hour would save, against the price of the wait */

#include "core/online/policy/hold.h"

#include <stdlib.h>
#include <string.h>

/* A saving that would not pay for this much waiting is not worth a pending job beside idle nodes.
 */
static const double LEAST_WORTH_SECONDS = 7200;

/* Work saves energy by moving from a peak of load to a lull. So once half of a job's nodes are
 * busy, what other nodes would save it counts double for each such part more.
 */
static const double DOUBLING_FRACTION = 0.1;

/* A job without GPUs might strand some, and then be kept off the nodes that it had waited for. */
static bool may_await(const struct occupancy *occupancy, const struct request *request,
                      const uint64_t *class_units, uint32_t class_index)
{
	return class_units[class_index] && request->classes[class_index] &&
	       (request->job->asks_for_gpus || !occupancy->cluster.classes[class_index].gpus);
}

/* Prices the job on each of its classes. Returns the mean of that, by the work that each can do. */
static double mean_joules_of(struct pass *pass, const struct request *request,
                             const uint64_t *class_units)
{
	const struct occupancy *occupancy = pass->occupancy;
	double joules = 0, capacity = 0;

	for (uint32_t i = 0; i < occupancy->cluster.class_count; i++) {
		if (!class_units[i])
			continue;

		const double class_capacity =
			(double)class_units[i] * request_speed(request, &occupancy->cluster, i);

		pass->class_joules[i] = job_cost_on_class(occupancy, request, i);
		joules += class_capacity * pass->class_joules[i];
		capacity += class_capacity;
	}
	return joules / capacity;
}

/* Of the CPUs of the job's classes, or of their GPUs if it asks for any. */
static double busy_fraction_of(const struct occupancy *occupancy, const struct request *request,
                               const uint64_t *class_units)
{
	const bool by_gpu = request->job->asks_for_gpus && occupancy->has_gpus;
	double busy = 0, all = 0;

	for (size_t i = 0; i < occupancy->cluster.class_count; i++) {
		const struct node_class *class = &occupancy->cluster.classes[i];
		const struct class_ledger *ledger = &occupancy->classes[i];

		if (!class_units[i])
			continue;
		busy += by_gpu ? (double)ledger->load.extras.gpu_parts / GPU_PARTS
		               : (double)ledger->load.cpus;
		all += (double)ledger->usable_count * (by_gpu ? class->gpus : class->cpus);
	}
	return busy < all ? busy / all : 1;
}

static bool offers_suffice(const struct pass *pass, const struct request *request,
                           const bool *classes)
{
	uint64_t units = 0;

	for (size_t i = 0; i < pass->offer_count; i++)
		units += classes[pass->offers[i].class_index] ? pass->offers[i].units : 0;
	return units >= request->units;
}

/* Marks the classes that cost the job less than the mean, and returns what it would save on the
 * dearest of them. */
static double weigh_nodes(struct pass *pass, const struct request *request, struct quote now,
                          bool *cheap_classes)
{
	const struct occupancy *occupancy = pass->occupancy;
	const uint64_t *class_units = pass_class_units(pass, request);

	if (!class_units)
		return 0;

	const double mean_joules = mean_joules_of(pass, request, class_units);
	double later_joules = 0;
	uint64_t cheap_units = 0;

	for (uint32_t i = 0; i < occupancy->cluster.class_count; i++) {
		cheap_classes[i] = may_await(occupancy, request, class_units, i) &&
		                   clearly_below(pass->class_joules[i], mean_joules);
		if (cheap_classes[i]) {
			cheap_units += class_units[i];
			later_joules = greater(later_joules, pass->class_joules[i]);
		}
	}
	if (cheap_units < request->units || offers_suffice(pass, request, cheap_classes))
		return 0;

	const double peak_fraction =
		greater(busy_fraction_of(occupancy, request, class_units) - 0.5, 0);

	return (now.joules - later_joules) * exp2(peak_fraction / DOUBLING_FRACTION);
}

/* A few of the jobs that give no hint of their length run for weeks, and draw most of the joules.
 * On mixed nodes, to time them all only changes which of them get the cheap ones.
 */
static bool may_be_timed(const struct occupancy *occupancy, const struct waiting_job *job)
{
	return isfinite(job->limit_seconds) || job->work_is_stated ||
	       ledger_is_uniform(occupancy, job->allowed);
}

static struct hold weigh_hours(const struct scales *scales, const struct waiting_job *job,
                               struct quote now, double deadline_seconds)
{
	if (!scales->hours->vary || !may_be_timed(scales->pass->occupancy, job))
		return (struct hold){ 0 };

	const double seconds = job->work_seconds / now.speed;
	const struct timed_run run = {
		.joules = now.joules,
		.seconds = seconds,
		.longest_seconds =
			job->work_is_stated ? seconds : greater(job->limit_seconds, seconds),
	};
	const struct better_hour hour =
		hours_find_better(scales->hours, run, scales->pass->now_seconds, deadline_seconds,
	                          scales->price_watts);

	return (struct hold){ .end_seconds = hour.start_seconds,
		              .hour_seconds = hour.start_seconds,
		              .worth_seconds = hour.saved_joules / scales->price_watts };
}

bool hold_weigh(const struct scales *scales, const struct request *request, struct quote now,
                struct hold *hold)
{
	struct pass *pass = scales->pass;
	const double worth_seconds =
		weigh_nodes(pass, request, now, pass->cheap_classes) / scales->price_watts;

	*hold = weigh_hours(scales, request->job, now, request->deadline_seconds);
	/* Where work adds no watts, the price is 0 and the worth not a number. */
	if (!(worth_seconds >= LEAST_WORTH_SECONDS) || worth_seconds < hold->worth_seconds)
		return hold->worth_seconds >= LEAST_WORTH_SECONDS;
	*hold = (struct hold){ .end_seconds = pass->now_seconds + worth_seconds,
		               .hour_seconds = INFINITY,
		               .worth_seconds = worth_seconds,
		               .awaited_classes = pass->cheap_classes };
	return true;
}

static struct nodeset *nodes_of(const struct occupancy *occupancy, const bool *classes)
{
	struct nodeset *nodes = nodeset_create(occupancy->cluster.node_count);

	for (size_t i = 0; nodes && i < occupancy->cluster.class_count; i++) {
		if (classes[i])
			nodeset_unite(nodes, occupancy->classes[i].members);
	}
	return nodes;
}

void hold_begin(struct pass *pass, struct promise *promise, struct hold hold)
{
	const bool *classes = hold.awaited_classes;
	const size_t size = pass->occupancy->cluster.class_count * sizeof(*classes);

	if (classes) {
		hold.awaited_classes = malloc(size);
		if (hold.awaited_classes)
			hold.awaited = nodes_of(pass->occupancy,
			                        memcpy(hold.awaited_classes, classes, size));
		pass->out_of_memory |= !hold.awaited;
	}
	hold.open_classes = promise->hold.open_classes;
	promise->hold = hold;
}

void hold_retime(const struct scales *scales, struct promise *promise)
{
	const struct occupancy *occupancy = scales->pass->occupancy;
	const struct running_job *room = &promise->room.job;
	const struct quote quote = {
		.joules = promise_joules(promise, occupancy),
		.speed = shares_speed(&occupancy->cluster, room->shares, room->share_count,
		                      room->asks_for_gpus),
	};
	const struct hold hold =
		weigh_hours(scales, promise->job, quote, promise->deadline_seconds);

	promise->hold.end_seconds = promise->hold.hour_seconds = hold.hour_seconds;
	promise->hold.charged_seconds = scales->pass->now_seconds;
	promise->hold.worth_seconds = hold.worth_seconds;
	promise->hold.waiting_count = 0;
}

void hold_charge(struct hold *hold, size_t rival_count, double now_seconds)
{
	hold->worth_seconds -= (double)hold->waiting_count * (now_seconds - hold->charged_seconds);
	hold->charged_seconds = now_seconds;
	hold->waiting_count = 1 + rival_count;
	hold->end_seconds = lesser(hold->hour_seconds,
	                           now_seconds + hold->worth_seconds / (double)hold->waiting_count);
}
