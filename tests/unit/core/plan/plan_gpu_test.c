/* plan_gpu_test.c - small batches with GPUs, whose right plan can be worked out by hand */

#include <math.h>

#include "core/plan/ranking.h"
#include "tests/unit/core/plan/plan_audit.h"

static const struct node_class large = {
	.working_watts = 2000, .idle_watts = 400, .cpus = 64, .gpus = 4
};
static const struct node_class small = {
	.working_watts = 900, .idle_watts = 200, .cpus = 16, .gpus = 4
};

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

/* Each test runs once for each algorithm. */
static void replan(int algorithm)
{
	plan_destroy(plan);
	plan = audited_plan(&specimen->batch, (enum algorithm)algorithm);
}

static void add_nodes(size_t count, struct node_class class)
{
	specimen_add_nodes(specimen, count, class, NODE_ALWAYS_ON);
}

static void add_job(double work_seconds, struct shape shape, double gpus)
{
	specimen_add_jobs(specimen, 1, work_seconds, shape)->gpu_parts =
		(uint32_t)lround(gpus * GPU_PARTS);
}

static const struct share *shares_of(size_t job)
{
	return &plan->shares[plan->placements[job].first_share];
}

START_TEST(a_job_is_priced_by_its_larger_share)
{
	add_nodes(1, large);
	add_nodes(1, small);
	add_job(100, (struct shape){ 1, 1 }, 4);
	replan(_i);
	ck_assert_uint_eq(shares_of(0)->node, 1);
	ck_assert_double_eq(plan->energy_joules, 100 * (400 + 900));
	ck_assert(about_equal(plan->lower_bound_joules, plan->energy_joules));
	ck_assert_int_eq(plan->work.unit, WORK_PER_GPU);
	ck_assert_double_eq(plan->work.seconds, 400);
}
END_TEST

/* The large node has the cheaper GPUs, but a job that holds all its CPUs leaves most of them idle.
 */
START_TEST(jobs_that_fill_their_nodes_compare_them_as_wholes)
{
	add_nodes(2, (struct node_class){ .working_watts = 2000, .cpus = 64, .gpus = 16 });
	add_nodes(2, (struct node_class){ .working_watts = 700, .cpus = 16, .gpus = 4 });
	add_job(100, (struct shape){ .nodes = 1 }, 2);
	replan(_i);
	ck_assert_double_eq(plan->energy_joules, 100 * 700);
	ck_assert(about_equal(plan->lower_bound_joules, plan->energy_joules));
}
END_TEST

START_TEST(cpus_share_what_the_gpus_leave)
{
	add_nodes(1, large);
	specimen->classes[0].gpu_watts = 320;
	add_job(100, (struct shape){ 2, 1 }, 2);
	replan(_i);
	ck_assert_double_eq(plan->energy_joules, 100 * (400 + 640 + 10));
	ck_assert(about_equal(plan->lower_bound_joules, plan->energy_joules));
}
END_TEST

START_TEST(a_node_never_exceeds_its_working_watts)
{
	add_nodes(1, large);
	add_job(100, (struct shape){ 1, 1 }, 4);
	add_job(100, (struct shape){ 63, 1 }, 0);
	replan(_i);
	ck_assert_double_eq(plan->energy_joules, 100 * 2000);
}
END_TEST

START_TEST(each_kind_of_job_has_its_own_precedence)
{
	add_nodes(1, small);
	add_nodes(1, small);
	specimen->classes[0].speed = 4;
	specimen->classes[0].gpu_speed = 1;
	specimen->classes[1].gpu_speed = 4;
	add_job(400, (struct shape){ 4, 1 }, 0);
	add_job(400, (struct shape){ 1, 1 }, 1);
	replan(_i);
	ck_assert_uint_eq(shares_of(0)->node, 0);
	ck_assert_uint_eq(shares_of(1)->node, 1);
	ck_assert_double_eq(plan->makespan_seconds, 100);
}
END_TEST

START_TEST(a_cpu_job_leaves_cpus_for_free_gpus_while_it_has_another_place)
{
	add_nodes(1, (struct node_class){ .working_watts = 300, .idle_watts = 50, .cpus = 16 });
	add_nodes(2, small);
	specimen->classes[1].gpu_watts = 170; /* which makes their CPUs the cheaper */
	add_job(200, (struct shape){ 16, 1 }, 0);
	add_job(100, (struct shape){ 1, 1 }, 1);
	replan(_i);
	ck_assert_uint_eq(shares_of(0)->node, 0);

	specimen_add_booking(specimen, (struct share){ .node = 0, .cpus = 1 }, 1000);
	replan(_i);
	ck_assert_uint_ne(shares_of(0)->node, 0);
	ck_assert_double_eq(plan->makespan_seconds, 200);
}
END_TEST

START_TEST(small_jobs_fill_a_node_that_is_in_use)
{
	add_nodes(3, small);
	specimen_add_booking(specimen, (struct share){ 2, 1, GPU_PARTS }, 1000);
	for (int i = 0; i < 3; i++)
		add_job(100, (struct shape){ 1, 1 }, 1);
	add_job(100, (struct shape){ 1, 1 }, 4);
	replan(_i);
	for (size_t job = 0; job < 3; job++)
		ck_assert_uint_eq(shares_of(job)->node, 2);
	ck_assert_double_eq(plan->makespan_seconds, 100);
}
END_TEST

START_TEST(slices_share_a_gpu)
{
	add_nodes(1, small);
	specimen->classes[0].gpus = 1;
	for (int i = 0; i < 8; i++)
		add_job(100, (struct shape){ 1, 1 }, 1.0 / 7);
	replan(_i);
	ck_assert_double_eq(plan->makespan_seconds, 200);
	ck_assert(about_equal(plan->energy_joules, 200 * 200 + 8 * 100 * 100));
}
END_TEST

START_TEST(a_wide_job_takes_the_fewest_nodes_that_hold_its_gpus)
{
	add_nodes(4, small);
	add_job(100, (struct shape){ 1, 0 }, 7);
	add_job(100, (struct shape){ 1, 0 }, 17);
	add_job(100, (struct shape){ 1, 1 }, 5);
	replan(_i);
	ck_assert_uint_eq(plan->placements[0].share_count, 2);
	ck_assert_uint_eq(shares_of(0)[0].gpu_parts / GPU_PARTS, 4);
	ck_assert_uint_eq(shares_of(0)[1].gpu_parts / GPU_PARTS, 3);
	ck_assert_uint_eq(plan->unplaced_count, 2);
}
END_TEST

START_TEST(only_nodes_with_gpus_are_ranked_per_gpu)
{
	add_nodes(1, (struct node_class){ .working_watts = 30, .idle_watts = 5 });
	add_nodes(1, large);
	add_nodes(1, small);
	specimen->classes[1].gpu_watts = 320;
	specimen->classes[1].gpu_speed = 2;

	struct ranking *ranking = ranking_create(&specimen->cluster, NULL, (enum algorithm)_i,
	                                         (struct work){ .unit = WORK_PER_GPU });

	ck_assert_uint_eq(ranking->count, 2);
	ck_assert_double_eq(ranking->ranks[0].joules_per_work, 160);
	ck_assert_double_eq(ranking->ranks[1].joules_per_work, 175);
	ranking_destroy(ranking);
}
END_TEST

Suite *unit_suite(void)
{
	const TTest *tests[] = {
		a_job_is_priced_by_its_larger_share,
		jobs_that_fill_their_nodes_compare_them_as_wholes,
		cpus_share_what_the_gpus_leave,
		a_node_never_exceeds_its_working_watts,
		each_kind_of_job_has_its_own_precedence,
		a_cpu_job_leaves_cpus_for_free_gpus_while_it_has_another_place,
		small_jobs_fill_a_node_that_is_in_use,
		slices_share_a_gpu,
		a_wide_job_takes_the_fewest_nodes_that_hold_its_gpus,
		only_nodes_with_gpus_are_ranked_per_gpu,
	};
	Suite *suite = suite_create("plan with GPUs");
	TCase *tcase = tcase_create("examples");

	tcase_add_checked_fixture(tcase, set_up, tear_down);
	tcase_set_timeout(tcase, 30);
	for (size_t i = 0; i < sizeof(tests) / sizeof(const TTest *); i++)
		tcase_add_loop_test(tcase, tests[i], 0, 2);
	suite_add_tcase(suite, tcase);
	return suite;
}
