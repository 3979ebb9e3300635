/* plan_property_test.c - random batches against brute force, and against each other */

#include <math.h>
#include <string.h>

#include "core/plan/tradeoff.h"
#include "tests/unit/core/plan/plan_audit.h"
#include "tests/unit/core/plan/plan_brute.h"

#ifndef SEEDS_SCALE
#define SEEDS_SCALE 1 /* build with more for a long run */
#endif

enum {
	SERIAL_TRAITS = TRAIT_ALLOWED | TRAIT_BOOKINGS | TRAIT_SLEEP,
	BATCHES_PER_SEED = 10,
};

struct both_plans {
	struct plan *paper;
	struct plan *refined;
};

static struct dice seeded(int seed, int batch)
{
	return (struct dice){ ((uint64_t)seed * BATCHES_PER_SEED + (uint64_t)batch) *
		              0x9e3779b97f4a7c15 };
}

/* Up to the given dimensions, with some of their traits; from one node and from no jobs. */
static struct specimen *up_to(struct dice *dice, struct dimensions most)
{
	most.node_count = 1 + dice_below(dice, most.node_count);
	most.job_count = dice_below(dice, most.job_count + 1);
	most.traits &= dice_below(dice, TRAIT_ALL + 1) | TRAIT_SHAPES | TRAIT_GPUS;
	return specimen_at_random(dice, most);
}

/* Audits both algorithms, and their order. */
static struct both_plans plan_both(const struct specimen *specimen)
{
	const struct both_plans plans = { audited_plan(&specimen->batch, ALGORITHM_PAPER),
		                          audited_plan(&specimen->batch, ALGORITHM_REFINED) };

	ck_assert(at_most(plans.refined->energy_joules, plans.paper->energy_joules));
	ck_assert(at_most(plans.paper->lower_bound_joules, plans.refined->energy_joules));
	return plans;
}

static void discard(struct specimen *specimen, struct both_plans plans)
{
	plan_destroy(plans.paper);
	plan_destroy(plans.refined);
	specimen_destroy(specimen);
}

static void assert_unchanged(const struct specimen *specimen, struct both_plans plans)
{
	const struct plan *before[] = {
		[ALGORITHM_PAPER] = plans.paper, [ALGORITHM_REFINED] = plans.refined
	};

	for (enum algorithm algorithm = 0; algorithm < 2; algorithm++) {
		struct plan *after = plan_create(&specimen->batch, algorithm);

		for (size_t job = 0; job < specimen->batch.job_count; job++) {
			const struct placement a = before[algorithm]->placements[job];
			const struct placement b = after->placements[job];

			ck_assert(a.start_seconds == b.start_seconds &&
			          a.share_count == b.share_count &&
			          memcmp(before[algorithm]->shares + a.first_share,
			                 after->shares + b.first_share,
			                 a.share_count * sizeof(struct share)) == 0);
		}
		plan_destroy(after);
	}
}

START_TEST(small_serial_batches_get_the_optimum_that_ends_soonest)
{
	for (int i = 0; i < BATCHES_PER_SEED; i++) {
		struct dice dice = seeded(_i, i);
		struct specimen *specimen =
			up_to(&dice, (struct dimensions){ 4, 6, 2, SERIAL_TRAITS });
		const struct both_plans plans = plan_both(specimen);
		const struct optimum optimum = brute_force(&specimen->batch);

		ck_assert(about_equal(plans.refined->energy_joules, optimum.energy_joules));
		ck_assert(about_equal(plans.refined->lower_bound_joules, optimum.energy_joules));
		ck_assert(about_equal(plans.refined->makespan_seconds, optimum.makespan_seconds));
		discard(specimen, plans);
	}
}
END_TEST

START_TEST(the_optimum_of_any_shapes_lies_between_bound_and_plan)
{
	for (int i = 0; i < BATCHES_PER_SEED; i++) {
		struct dice dice = seeded(_i, i);
		struct specimen *specimen = up_to(&dice, (struct dimensions){ 3, 4, 3, TRAIT_ALL });
		const struct both_plans plans = plan_both(specimen);
		const struct optimum optimum = brute_force(&specimen->batch);
		bool any_asleep = false;

		/* Brute force starts jobs early, but a node that is woken later may cost less. */
		for (size_t node = 0; node < specimen->cluster.node_count; node++)
			any_asleep |= specimen->nodes[node].power == NODE_ASLEEP;
		ck_assert(at_most(plans.refined->lower_bound_joules, optimum.energy_joules));
		ck_assert(any_asleep ||
		          at_most(optimum.energy_joules, plans.refined->energy_joules));
		discard(specimen, plans);
	}
}
END_TEST

START_TEST(larger_batches_pass_the_audit_and_plan_the_same_twice)
{
	struct dice dice = seeded(_i, 0);
	const unsigned traits = _i % 2 ? TRAIT_ALL : TRAIT_ALL & ~TRAIT_SHAPES;
	struct specimen *specimen = up_to(&dice, (struct dimensions){ 24, 50, 40, traits });
	const struct both_plans plans = plan_both(specimen);

	assert_unchanged(specimen, plans);
	discard(specimen, plans);
}
END_TEST

START_TEST(no_schedule_with_gpus_is_below_the_bound)
{
	for (int i = 0; i < BATCHES_PER_SEED; i++) {
		struct dice dice = seeded(_i, i);
		struct specimen *specimen =
			up_to(&dice, (struct dimensions){ 3, 4, 3, TRAIT_ALL | TRAIT_GPUS });
		const struct both_plans plans = plan_both(specimen);
		const struct optimum optimum = brute_force(&specimen->batch);

		ck_assert(at_most(plans.paper->lower_bound_joules, optimum.energy_joules));
		discard(specimen, plans);
	}
}
END_TEST

START_TEST(larger_batches_with_gpus_pass_the_audit_and_plan_the_same_twice)
{
	struct dice dice = seeded(_i, 0);
	struct specimen *specimen = up_to(
		&dice, (struct dimensions){ 24, 50, _i % 2 ? 40 : 4, TRAIT_ALL | TRAIT_GPUS });
	const struct both_plans plans = plan_both(specimen);

	assert_unchanged(specimen, plans);
	discard(specimen, plans);
}
END_TEST

START_TEST(gpus_that_no_job_asks_for_change_nothing)
{
	struct dice dice = seeded(_i, 0);
	struct specimen *specimen = up_to(&dice, (struct dimensions){ 8, 20, 8, TRAIT_ALL });
	const struct both_plans plans = plan_both(specimen);

	for (size_t i = 0; i < specimen->cluster.class_count; i++) {
		specimen->classes[i].gpus = dice_below(&dice, 4);
		specimen->classes[i].gpu_speed = dice_between(&dice, 0.5, 4);
	}
	assert_unchanged(specimen, plans);
	discard(specimen, plans);
}
END_TEST

START_TEST(thousands_of_jobs_pass_the_audit)
{
	struct dice dice = seeded(_i, 0);
	const unsigned traits[] = { 0, SERIAL_TRAITS, SERIAL_TRAITS | TRAIT_SHAPES };
	struct specimen *specimen = specimen_at_random(
		&dice, (struct dimensions){ _i % 3 == 2 ? 12 : 150, _i % 3 == 2 ? 1000 : 4500, 16,
	                                    traits[_i % 3] });

	discard(specimen, plan_both(specimen));
}
END_TEST

START_TEST(a_max_delay_that_never_binds_changes_nothing)
{
	struct dice dice = seeded(_i, 0);
	struct specimen *specimen = up_to(&dice, (struct dimensions){ 8, 30, 2, SERIAL_TRAITS });
	const struct both_plans plans = plan_both(specimen);

	for (size_t job = 0; job < specimen->batch.job_count; job++)
		specimen->jobs[job].max_delay_seconds =
			fmax(plans.paper->placements[job].start_seconds,
		             plans.refined->placements[job].start_seconds);
	assert_unchanged(specimen, plans);
	discard(specimen, plans);
}
END_TEST

START_TEST(all_the_cpus_of_a_node_are_a_whole_node)
{
	struct dice dice = seeded(_i, 0);
	const uint32_t cpus = _i % 2 ? 1 : 16;
	struct specimen *specimen = up_to(
		&dice, (struct dimensions){ 8, 30, 1, TRAIT_ALLOWED | TRAIT_SLEEP | TRAIT_DELAYS });

	for (size_t i = 0; i < specimen->cluster.class_count; i++)
		specimen->classes[i].cpus = cpus;

	const struct both_plans plans = plan_both(specimen);

	for (size_t job = 0; job < specimen->batch.job_count; job++)
		specimen->jobs[job].shape = (struct shape){ cpus, dice_below(&dice, 2) };
	assert_unchanged(specimen, plans);
	discard(specimen, plans);
}
END_TEST

static void assert_priority_order(const struct plan *plan, size_t job_count)
{
	double last_starts[SPECIMEN_MOST_NODES] = { 0 };

	for (size_t job = 0; job < job_count; job++) {
		const struct placement placement = plan->placements[job];

		if (placement.share_count == 0)
			continue;

		double *last_start = &last_starts[plan->shares[placement.first_share].node];

		ck_assert_double_ge(placement.start_seconds, *last_start);
		*last_start = placement.start_seconds;
	}
}

START_TEST(serial_jobs_on_a_node_start_in_priority_order)
{
	struct dice dice = seeded(_i, 0);
	struct specimen *specimen = up_to(&dice, (struct dimensions){ 6, 30, 2, SERIAL_TRAITS });
	const struct both_plans plans = plan_both(specimen);

	assert_priority_order(plans.paper, specimen->batch.job_count);
	assert_priority_order(plans.refined, specimen->batch.job_count);
	discard(specimen, plans);
}
END_TEST

START_TEST(the_tradeoff_falls_to_the_refined_plan)
{
	struct dice dice = seeded(_i, 0);
	const unsigned traits = _i % 2 ? TRAIT_ALL : SERIAL_TRAITS;
	struct specimen *specimen = up_to(&dice, (struct dimensions){ 8, 10, 4, traits });
	const struct both_plans plans = plan_both(specimen);
	struct tradeoff curve;

	ck_assert_int_eq(tradeoff_explore(&specimen->batch, &curve), OUTCOME_OK);
	for (size_t i = 1; i < curve.point_count; i++) {
		ck_assert_double_lt(curve.points[i - 1].makespan_seconds,
		                    curve.points[i].makespan_seconds);
		ck_assert_double_gt(curve.points[i - 1].energy_joules,
		                    curve.points[i].energy_joules);
	}
	ck_assert_double_eq(curve.points[curve.point_count - 1].energy_joules,
	                    plans.refined->energy_joules);
	discard(specimen, plans);
}
END_TEST

/* Machines that two or three jobs fill exactly, so that the optimum is known. */
START_TEST(tight_packings_come_within_half_a_percent_on_average)
{
	enum {
		MACHINE_COUNT = 20,
		OPTIMUM_SECONDS = 1000
	};
	double total_seconds = 0;

	for (int i = 0; i < BATCHES_PER_SEED; i++) {
		struct dice dice = seeded(_i, i);
		struct specimen *specimen = specimen_create();
		const struct node_class class = { .working_watts = 1, .idle_watts = 1 };

		specimen_add_nodes(specimen, MACHINE_COUNT, class, NODE_ALWAYS_ON);
		for (int machine = 0; machine < MACHINE_COUNT; machine++) {
			uint32_t left = OPTIMUM_SECONDS;

			for (uint32_t cuts = 1 + dice_below(&dice, 2); cuts > 0; cuts--) {
				const uint32_t seconds = 1 + dice_below(&dice, left - cuts);

				specimen_add_jobs(specimen, 1, seconds, (struct shape){ 0, 1 });
				left -= seconds;
			}
			specimen_add_jobs(specimen, 1, left, (struct shape){ 0, 1 });
		}

		const struct both_plans plans = plan_both(specimen);

		total_seconds += plans.refined->makespan_seconds;
		discard(specimen, plans);
	}
	ck_assert_double_le(total_seconds / BATCHES_PER_SEED, 1.005 * OPTIMUM_SECONDS);
}
END_TEST

Suite *unit_suite(void)
{
	const struct {
		const TTest *test;
		int seed_count;
	} properties[] = {
		{ small_serial_batches_get_the_optimum_that_ends_soonest, 60 },
		{ the_optimum_of_any_shapes_lies_between_bound_and_plan, 60 },
		{ larger_batches_pass_the_audit_and_plan_the_same_twice, 40 },
		{ no_schedule_with_gpus_is_below_the_bound, 60 },
		{ larger_batches_with_gpus_pass_the_audit_and_plan_the_same_twice, 30 },
		{ gpus_that_no_job_asks_for_change_nothing, 10 },
		{ thousands_of_jobs_pass_the_audit, 3 },
		{ a_max_delay_that_never_binds_changes_nothing, 20 },
		{ all_the_cpus_of_a_node_are_a_whole_node, 20 },
		{ serial_jobs_on_a_node_start_in_priority_order, 10 },
		{ the_tradeoff_falls_to_the_refined_plan, 20 },
		{ tight_packings_come_within_half_a_percent_on_average, 2 },
	};
	Suite *suite = suite_create("plan properties");
	TCase *tcase = tcase_create("properties");

	tcase_set_timeout(tcase, 60);
	for (size_t i = 0; i < sizeof(properties) / sizeof(*properties); i++)
		tcase_add_loop_test(tcase, properties[i].test, 0,
		                    properties[i].seed_count * SEEDS_SCALE);
	suite_add_tcase(suite, tcase);
	return suite;
}
