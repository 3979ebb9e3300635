/* plan_audit.c - check a plan against plan.h, with none of the planner's own code */

#include "tests/unit/core/plan/plan_audit.h"

#include <math.h>

/* Check's assertions write to a pipe even when they hold, which is too slow for inner loops. */
#define REQUIRE(condition, ...) ((condition) ? (void)0 : (void)ck_abort_msg(__VA_ARGS__))

static double booked_seconds(const struct batch *batch, uint32_t node)
{
	double seconds = 0;

	for (size_t i = 0; i < batch->booking_count; i++) {
		if (batch->bookings[i].share.node == node)
			seconds = fmax(seconds, batch->bookings[i].end_seconds);
	}
	return seconds;
}

static bool needs_waking(const struct batch *batch, uint32_t node)
{
	return batch->cluster->nodes[node].power == NODE_ASLEEP && booked_seconds(batch, node) == 0;
}

static struct share held(const struct plan *plan, size_t job, uint32_t node)
{
	const struct placement *placement = &plan->placements[job];

	for (size_t i = 0; i < placement->share_count; i++) {
		if (plan->shares[placement->first_share + i].node == node)
			return plan->shares[placement->first_share + i];
	}
	return (struct share){ .node = node };
}

static bool runs_at(const struct placement *placement, double seconds)
{
	return placement->start_seconds <= seconds && seconds < placement->end_seconds;
}

static struct room whole_room(const struct node_class *class)
{
	return (struct room){ class->cpus, (int64_t) class->gpus * GPU_PARTS };
}

static struct room room_beside(struct room room, struct share share)
{
	return (struct room){ room.cpus - share.cpus, room.gpu_parts - share.gpu_parts };
}

struct room audit_room(const struct batch *batch, const struct plan *plan, uint32_t node,
                       double seconds)
{
	const struct node_class *class = cluster_class_of(batch->cluster, node);
	struct room room = whole_room(class);

	if (needs_waking(batch, node) && seconds < class->wake_seconds)
		room.cpus = 0;
	for (size_t i = 0; i < batch->booking_count; i++) {
		if (batch->bookings[i].share.node == node &&
		    seconds < batch->bookings[i].end_seconds)
			room = room_beside(room, batch->bookings[i].share);
	}
	for (size_t job = 0; job < batch->job_count; job++) {
		if (runs_at(&plan->placements[job], seconds))
			room = room_beside(room, held(plan, job, node));
	}
	return room;
}

static double added_watts(const struct node_class *class, struct share share)
{
	return class_added_watts(class, share.cpus, (double)share.gpu_parts / GPU_PARTS);
}

/* By how much the prices of a node's jobs add up to more than it can draw. */
static double excess_joules(const struct batch *batch, const struct plan *plan, uint32_t node)
{
	const struct node_class *class = cluster_class_of(batch->cluster, node);
	double joules = 0;

	for (double from = 0; class->gpus > 0 && from < INFINITY;) {
		double watts = 0, to = INFINITY;

		for (size_t job = 0; job < batch->job_count; job++) {
			const struct placement *placement = &plan->placements[job];
			const struct share share = held(plan, job, node);

			if (share.cpus == 0 || placement->end_seconds <= from)
				continue;
			watts += runs_at(placement, from) ? added_watts(class, share) : 0;
			to = fmin(to, runs_at(placement, from) ? placement->end_seconds
			                                       : placement->start_seconds);
		}
		if (watts > class_extra_watts(class))
			joules += (watts - class_extra_watts(class)) * (to - from);
		from = to;
	}
	return joules;
}

static double makespan_seconds(const struct batch *batch, const struct plan *plan)
{
	double seconds = 0;

	for (size_t job = 0; job < batch->job_count; job++)
		seconds = fmax(seconds, plan->placements[job].end_seconds);
	return seconds;
}

static double node_joules(const struct batch *batch, const struct plan *plan, uint32_t node,
                          double horizon_seconds)
{
	const struct node_class *class = cluster_class_of(batch->cluster, node);
	double joules = -excess_joules(batch, plan, node), first_seconds = INFINITY,
	       last_seconds = 0;

	for (size_t job = 0; job < batch->job_count; job++) {
		const struct placement *placement = &plan->placements[job];
		const struct share share = held(plan, job, node);

		if (share.cpus == 0)
			continue;
		joules += added_watts(class, share) *
		          (placement->end_seconds - placement->start_seconds);
		first_seconds = fmin(first_seconds, placement->start_seconds);
		last_seconds = fmax(last_seconds, placement->end_seconds);
	}
	if (batch->cluster->nodes[node].power == NODE_ALWAYS_ON)
		return joules + class->idle_watts * horizon_seconds;

	const bool woken = needs_waking(batch, node) && isfinite(first_seconds);
	const double waking_seconds = woken ? class->wake_seconds : 0;
	const double awake_seconds =
		fmax(last_seconds - (woken ? first_seconds : booked_seconds(batch, node)), 0);

	return joules + class->working_watts * waking_seconds + class->idle_watts * awake_seconds +
	       class->sleep_watts * (horizon_seconds - waking_seconds - awake_seconds);
}

double audit_energy_joules(const struct batch *batch, const struct plan *plan)
{
	const double horizon_seconds = makespan_seconds(batch, plan);
	double joules = 0;

	for (uint32_t node = 0; node < batch->cluster->node_count; node++)
		joules += node_joules(batch, plan, node, horizon_seconds);
	return joules;
}

uint32_t audit_gpu_parts_each(const struct job *job, bool most)
{
	if (job->gpu_parts == 0)
		return 0;

	const bool whole =
		job->gpu_parts % GPU_PARTS == 0 && job->gpu_parts >= job->shape.nodes * GPU_PARTS;
	const double step = whole ? GPU_PARTS : 1, steps = job->gpu_parts / step / job->shape.nodes;

	return (uint32_t)(step * (most ? ceil(steps) : floor(steps)));
}

static bool has_enough_gpus(const struct job *job, struct room room)
{
	return room.gpu_parts >= audit_gpu_parts_each(job, true);
}

struct job audit_settle(const struct batch *batch, struct job job)
{
	const uint32_t cpus = job.shape.cpus;
	const uint32_t most_nodes = job.gpu_parts % GPU_PARTS ? 1 : job.gpu_parts / GPU_PARTS;

	if (job.gpu_parts == 0 || job.shape.nodes > 0)
		return job;
	for (uint32_t nodes = 1; nodes <= most_nodes; nodes++) {
		uint32_t count = 0;

		job.shape = (struct shape){ cpus > 0 && cpus < nodes ? nodes : cpus, nodes };
		for (uint32_t node = 0; node < batch->cluster->node_count; node++) {
			const struct room room = whole_room(cluster_class_of(batch->cluster, node));

			count += nodeset_has(job.allowed, node) && has_enough_gpus(&job, room) &&
			         room.cpus * nodes >= cpus;
		}
		if (count >= nodes)
			return job;
	}
	job.shape = (struct shape){ cpus, 1 };
	return job;
}

bool audit_shares_suit(const struct batch *batch, const struct job *job, const struct share *shares,
                       size_t share_count)
{
	const struct shape shape = job->shape;
	uint64_t total = 0, gpu_parts = 0;

	for (size_t i = 0; i < share_count; i++) {
		const uint32_t cpus = shares[i].cpus;
		const struct room all =
			whole_room(cluster_class_of(batch->cluster, shares[i].node));
		const bool even = shape.nodes == 0 || cpus - shape.cpus / shape.nodes <= 1;

		if (!nodeset_has(job->allowed, shares[i].node) || cpus == 0 || cpus > all.cpus ||
		    (shape.cpus == 0 ? cpus != all.cpus : !even))
			return false;
		if (!has_enough_gpus(job, all) ||
		    (shares[i].gpu_parts != audit_gpu_parts_each(job, false) &&
		     shares[i].gpu_parts != audit_gpu_parts_each(job, true)))
			return false;
		gpu_parts += shares[i].gpu_parts;
		total += cpus;
	}
	return (shape.nodes == 0 || share_count == shape.nodes) &&
	       (shape.cpus == 0 || total == shape.cpus) && gpu_parts == job->gpu_parts;
}

/* Whether the job could start at that time, or on an empty cluster if there is no plan. */
static bool has_room(const struct batch *batch, size_t index, const struct plan *plan,
                     double seconds)
{
	const struct job job = audit_settle(batch, batch->jobs[index]);
	const struct shape shape = job.shape;
	int64_t total = 0;
	size_t enough = 0, ample = 0;

	for (uint32_t node = 0; node < batch->cluster->node_count; node++) {
		const struct room all = whole_room(cluster_class_of(batch->cluster, node));
		const struct room room = plan ? audit_room(batch, plan, node, seconds) : all;
		const int64_t need =
			shape.cpus > 0 && shape.nodes > 0 ? shape.cpus / shape.nodes : all.cpus;

		if (!nodeset_has(job.allowed, node) || !has_enough_gpus(&job, room))
			continue;
		total += room.cpus;
		enough += room.cpus >= need;
		ample += room.cpus > need;
	}
	if (shape.nodes == 0)
		return total >= shape.cpus;
	return enough >= shape.nodes && ample >= shape.cpus % shape.nodes;
}

static void audit_moment(const struct batch *batch, const struct plan *plan, size_t job,
                         double seconds)
{
	if (seconds >= batch->jobs[job].max_delay_seconds &&
	    !at_most(plan->placements[job].start_seconds, seconds))
		REQUIRE(!has_room(batch, job, plan, seconds * (1 + 1e-10)),
		        "job %zu is held at %g s, past its max_delay", job, seconds);
}

/* Room can only appear when something ends. */
static void audit_wait(const struct batch *batch, const struct plan *plan, size_t job)
{
	if (plan->placements[job].start_seconds <= batch->jobs[job].max_delay_seconds)
		return;
	audit_moment(batch, plan, job, batch->jobs[job].max_delay_seconds);
	for (size_t i = 0; i < batch->job_count; i++)
		audit_moment(batch, plan, job, plan->placements[i].end_seconds);
	for (size_t i = 0; i < batch->booking_count; i++)
		audit_moment(batch, plan, job, batch->bookings[i].end_seconds);
	for (size_t i = 0; i < batch->cluster->class_count; i++)
		audit_moment(batch, plan, job, batch->cluster->classes[i].wake_seconds);
}

/* Returns the energy that its CPUs and GPUs draw, with their share of idle power. */
static double audit_job(const struct batch *batch, const struct plan *plan, size_t job)
{
	const struct placement *placement = &plan->placements[job];
	const struct share *shares = plan->shares + placement->first_share;
	const struct job settled = audit_settle(batch, batch->jobs[job]);
	double speed = INFINITY, watts = 0;

	REQUIRE(audit_shares_suit(batch, &settled, shares, placement->share_count),
	        "job %zu has not what it asked for", job);
	for (size_t i = 0; i < placement->share_count; i++) {
		const uint32_t node = shares[i].node;
		const struct node_class *class = cluster_class_of(batch->cluster, node);
		const struct room room = audit_room(batch, plan, node, placement->start_seconds);
		const double gpu_share =
			class->gpus ? (double)shares[i].gpu_parts / GPU_PARTS / class->gpus : 0;

		for (size_t earlier = 0; earlier < i; earlier++)
			REQUIRE(shares[earlier].node != node, "job %zu has node %u twice", job,
			        node);
		REQUIRE(room.cpus >= 0 && room.gpu_parts >= 0, "job %zu overfills node %u", job,
		        node);
		speed = fmin(speed, class_speed(class, settled.gpu_parts > 0));
		watts += added_watts(class, shares[i]) +
		         class->idle_watts * fmax((double)shares[i].cpus / class->cpus, gpu_share);
	}

	const double seconds = batch->jobs[job].work_seconds / speed;

	REQUIRE(placement->start_seconds >= 0 &&
	                about_equal(placement->end_seconds, placement->start_seconds + seconds),
	        "job %zu does not run at the pace of its slowest node", job);
	audit_wait(batch, plan, job);
	return watts * seconds;
}

static void audit_working_set(const struct batch *batch, const struct plan *plan)
{
	for (uint32_t node = 0; node < batch->cluster->node_count; node++) {
		bool works = false;

		for (size_t job = 0; job < batch->job_count; job++)
			works |= held(plan, job, node).cpus > 0;
		REQUIRE(nodeset_has(plan->working_set, node) == works, "node %u is misreported",
		        node);
	}
}

struct plan *audited_plan(const struct batch *batch, enum algorithm algorithm)
{
	struct plan *plan = plan_create(batch, algorithm);
	size_t unplaced_count = 0;
	double working_joules = 0;

	ck_assert_ptr_nonnull(plan);
	for (size_t job = 0; job < batch->job_count; job++) {
		const bool placed = plan->placements[job].share_count > 0;

		REQUIRE(placed == has_room(batch, job, NULL, 0),
		        "job %zu is placed but does not fit, or the reverse", job);
		unplaced_count += !placed;
		working_joules += placed ? audit_job(batch, plan, job) : 0;
	}
	for (uint32_t node = 0; node < batch->cluster->node_count; node++)
		working_joules -= excess_joules(batch, plan, node);
	audit_working_set(batch, plan);

	const double joules = audit_energy_joules(batch, plan);

	/* The recount subtracts times, and loses digits where their ratio is extreme. */
	ck_assert_double_le(fabs(plan->energy_joules - joules), 1e-7 * joules);
	ck_assert_uint_eq(plan->unplaced_count, unplaced_count);
	if (plan->work.unit == WORK_PER_GPU)
		working_joules = fmin(working_joules, plan->energy_joules);
	ck_assert(about_equal(plan->working_joules, working_joules));
	ck_assert_double_eq(plan->makespan_seconds, makespan_seconds(batch, plan));
	ck_assert_double_ge(plan->lower_bound_joules, 0);
	ck_assert_double_le(plan->lower_bound_joules, plan->energy_joules);
	return plan;
}
