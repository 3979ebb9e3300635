/* plan_test.c - small batches whose right plan can be worked out by hand */

#include <float.h>
#include <math.h>

#include "core/plan/tradeoff.h"
#include "tests/unit/core/plan/plan_audit.h"

static const struct shape one_node = { 0, 1 };
static const struct node_class frugal = { .working_watts = 100,
	                                  .idle_watts = 10,
	                                  .sleep_watts = 1,
	                                  .wake_seconds = 60,
	                                  .speed = 1,
	                                  .cpus = 4 };
static const struct node_class greedy = { .working_watts = 400,
	                                  .idle_watts = 10,
	                                  .sleep_watts = 1,
	                                  .wake_seconds = 60,
	                                  .speed = 1,
	                                  .cpus = 4 };

static struct specimen *specimen;
static struct plan *plan;

static void set_up(void)
{
	specimen = specimen_create();
	plan = NULL;
}

static void tear_down(void)
{
	plan_destroy(plan);
	specimen_destroy(specimen);
}

/* Loop tests run once for each algorithm. */
static void replan(int algorithm)
{
	plan_destroy(plan);
	plan = audited_plan(&specimen->batch, (enum algorithm)algorithm);
}

static uint32_t node_of(size_t job)
{
	return plan->shares[plan->placements[job].first_share].node;
}

static void add_frugal_and_greedy(void)
{
	specimen_add_nodes(specimen, 1, frugal, NODE_ALWAYS_ON);
	specimen_add_nodes(specimen, 1, greedy, NODE_ALWAYS_ON);
}

START_TEST(a_greedy_node_stays_idle)
{
	add_frugal_and_greedy();
	specimen_add_jobs(specimen, 3, 100, one_node);
	replan(_i);
	ck_assert(!nodeset_has(plan->working_set, 1));
	ck_assert_double_eq(plan->energy_joules, 300 * (100 + 10));

	const struct measures measures =
		measures_of(plan->energy_joules, plan->working_joules, plan->work);

	ck_assert_double_eq(measures.joules_per_work, 110);
	ck_assert(about_equal(measures.working_share, 100.0 / 110));
}
END_TEST

START_TEST(max_delay_calls_up_a_greedy_node)
{
	add_frugal_and_greedy();
	specimen_add_jobs(specimen, 3, 100, one_node);
	for (size_t job = 0; job < 3; job++)
		specimen->jobs[job].max_delay_seconds = 150;
	replan(_i);
	ck_assert_double_eq(plan->energy_joules, 200 * 90 + 100 * 390 + 200 * 20);
}
END_TEST

START_TEST(the_longest_job_goes_last_rather_than_break_a_max_delay)
{
	add_frugal_and_greedy();
	specimen_add_jobs(specimen, 1, 1000, one_node)->max_delay_seconds = 150;
	specimen_add_jobs(specimen, 1, 100, one_node)->max_delay_seconds = 150;
	replan(_i);
	ck_assert(!nodeset_has(plan->working_set, 1));
	ck_assert_double_eq(plan->placements[0].start_seconds, 100);
}
END_TEST

START_TEST(two_half_node_jobs_wake_one_node)
{
	specimen_add_nodes(specimen, 4, frugal, NODE_ASLEEP);
	specimen_add_jobs(specimen, 2, 1000, (struct shape){ 2, 1 });
	replan(_i);
	ck_assert_uint_eq(nodeset_count(plan->working_set), 1);
	ck_assert_double_eq(plan->energy_joules, 1060 * (100 + 3));
}
END_TEST

START_TEST(shared_jobs_start_in_priority_order_where_that_is_free)
{
	specimen_add_nodes(specimen, 1, frugal, NODE_ALWAYS_ON);
	specimen_add_jobs(specimen, 1, 10, (struct shape){ 3, 1 });
	specimen_add_jobs(specimen, 1, 500, (struct shape){ 3, 1 });
	replan(_i);
	ck_assert_double_eq(plan->placements[0].start_seconds, 0);
}
END_TEST

START_TEST(a_job_that_fits_nowhere_is_left_out)
{
	const struct shape too_large[] = { { 0, 3 }, { 9, 0 }, { 5, 1 }, { 9, 2 } };

	add_frugal_and_greedy();
	for (size_t i = 0; i < 4; i++)
		specimen_add_jobs(specimen, 1, 100, too_large[i]);
	specimen_add_jobs(specimen, 1, 100, one_node)->allowed = specimen_add_set(specimen);
	specimen_add_jobs(specimen, 1, 100, one_node);
	replan(_i);
	ck_assert_uint_eq(plan->unplaced_count, 5);
	ck_assert_double_eq(plan->work.seconds, 100);
}
END_TEST

START_TEST(a_cluster_may_have_no_nodes)
{
	specimen_add_jobs(specimen, 2, 100, one_node);
	replan(_i);
	ck_assert_uint_eq(plan->unplaced_count, 2);
}
END_TEST

START_TEST(an_overbooked_node_has_room_as_its_last_bookings_leave)
{
	specimen_add_nodes(specimen, 1, frugal, NODE_ALWAYS_ON);
	specimen_add_booking(specimen, (struct share){ .node = 0, .cpus = 3 }, 50);
	specimen_add_booking(specimen, (struct share){ .node = 0, .cpus = 3 }, 900);
	specimen_add_booking(specimen, (struct share){ .node = 0, .cpus = 9 }, 70);
	specimen_add_jobs(specimen, 1, 100, (struct shape){ 1, 1 });
	replan(_i);
	ck_assert_double_eq(plan->placements[0].start_seconds, 70);
}
END_TEST

START_TEST(an_awake_node_serves_where_waking_a_better_one_would_not_pay)
{
	const struct shape shape = { _i ? 3 : 0, 1 };

	specimen_add_nodes(specimen, 1, frugal, NODE_ASLEEP);
	specimen_add_nodes(specimen, 1, greedy, NODE_MAY_SLEEP);

	struct job *job = specimen_add_jobs(specimen, 1, 10, shape);

	replan(ALGORITHM_REFINED);
	ck_assert_uint_eq(node_of(0), 1);
	job->work_seconds = 1000;
	replan(ALGORITHM_REFINED);
	ck_assert_uint_eq(node_of(0), 0);
}
END_TEST

START_TEST(of_equal_energies_the_sooner_finish_wins)
{
	const struct shape shape = { _i ? 2 : 0, 1 };

	specimen_add_nodes(specimen, 10, (struct node_class){ .working_watts = 100, .cpus = 4 },
	                   NODE_ALWAYS_ON);
	specimen_add_jobs(specimen, _i ? 80 : 40, 100.5, shape);
	replan(ALGORITHM_REFINED);
	ck_assert_double_eq(plan->makespan_seconds, 402);
}
END_TEST

START_TEST(the_tradeoff_prices_each_further_node)
{
	struct tradeoff curve;

	specimen_add_nodes(specimen, 1, (struct node_class){ .working_watts = 100 },
	                   NODE_ALWAYS_ON);
	specimen_add_nodes(specimen, 1, (struct node_class){ .working_watts = 200 },
	                   NODE_ALWAYS_ON);
	specimen_add_nodes(specimen, 1, (struct node_class){ .working_watts = 900 },
	                   NODE_ALWAYS_ON);
	specimen_add_jobs(specimen, 6, 10, one_node);
	ck_assert_int_eq(tradeoff_explore(&specimen->batch, &curve), OUTCOME_OK);

	const struct tradeoff_point *last = &curve.points[curve.point_count - 1];

	ck_assert_double_eq(curve.points[0].makespan_seconds, 20);
	ck_assert_double_eq(curve.points[0].energy_joules, 20 * 1200);
	ck_assert_double_eq(curve.points[1].makespan_seconds, 30);
	ck_assert_uint_eq(curve.points[1].working_count, 2);
	ck_assert_double_eq(last->energy_joules, 60 * 100);
}
END_TEST

/* The totals may overflow, but every job with finite work still gets a place. */
START_TEST(absurd_figures_neither_hang_nor_lose_a_job)
{
	const double figures[] = { 0, DBL_TRUE_MIN, 1e-300, 1e-9, 1, 1e18, 1e300, DBL_MAX };
	struct dice dice = { (uint64_t)_i * 0x9e3779b97f4a7c15 };
	const bool with_gpus = _i >= 120;

	for (uint32_t node = 0; node < 5; node++) {
		struct node_class class = { .cpus = _i % 4 == 3 ? UINT32_MAX - node : 2 };

		class.working_watts = figures[dice_below(&dice, 8)];
		class.idle_watts = fmin(class.working_watts, figures[dice_below(&dice, 8)]);
		class.wake_seconds = figures[dice_below(&dice, 8)];
		class.speed = figures[dice_below(&dice, 8)];
		if (with_gpus) {
			class.gpus = _i % 7 ? 2 : UINT32_MAX;
			class.gpu_watts = figures[dice_below(&dice, 8)];
			class.gpu_speed = figures[dice_below(&dice, 8)];
		}
		specimen_add_nodes(specimen, 1, class, (enum node_power)dice_below(&dice, 3));
	}
	specimen_add_booking(specimen, (struct share){ .node = 0, .cpus = 1 }, INFINITY);
	for (uint32_t i = 0; i < (_i % 3 ? 20 : 4); i++) {
		const struct shape shape = { _i % 2 ? 1 + dice_below(&dice, 2) : 0, 1 };
		struct job *job =
			specimen_add_jobs(specimen, 1, figures[dice_below(&dice, 8)], shape);

		job->max_delay_seconds = _i % 5 ? INFINITY : figures[dice_below(&dice, 8)];
		job->gpu_parts = with_gpus ? dice_below(&dice, 3) * GPU_PARTS : 0;
	}
	specimen_add_jobs(specimen, 1, INFINITY, one_node);
	plan = plan_create(&specimen->batch, ALGORITHM_REFINED);
	ck_assert_uint_eq(plan->unplaced_count, 1);
	for (size_t job = 0; job + 1 < specimen->batch.job_count; job++)
		ck_assert_uint_eq(plan->placements[job].share_count, 1);
}
END_TEST

Suite *unit_suite(void)
{
	const TTest *twice[] = {
		a_greedy_node_stays_idle,
		max_delay_calls_up_a_greedy_node,
		the_longest_job_goes_last_rather_than_break_a_max_delay,
		two_half_node_jobs_wake_one_node,
		shared_jobs_start_in_priority_order_where_that_is_free,
		a_job_that_fits_nowhere_is_left_out,
		a_cluster_may_have_no_nodes,
		an_overbooked_node_has_room_as_its_last_bookings_leave,
		an_awake_node_serves_where_waking_a_better_one_would_not_pay,
		of_equal_energies_the_sooner_finish_wins,
	};
	Suite *suite = suite_create("plan");
	TCase *tcase = tcase_create("examples");

	tcase_add_checked_fixture(tcase, set_up, tear_down);
	tcase_set_timeout(tcase, 30);
	for (size_t i = 0; i < sizeof(twice) / sizeof(const TTest *); i++)
		tcase_add_loop_test(tcase, twice[i], 0, 2);
	tcase_add_test(tcase, the_tradeoff_prices_each_further_node);
	tcase_add_loop_test(tcase, absurd_figures_neither_hang_nor_lose_a_job, 0, 180);
	suite_add_tcase(suite, tcase);
	return suite;
}
