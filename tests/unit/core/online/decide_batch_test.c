/* decide_batch_test.c - the batch window and the batch plan */

#include "core/plan/plan.h"
#include "tests/unit/core/online/online_rig.h"

static struct rig *rig;

enum {
	DEAR_1,
	DEAR_2,
	LEAN_1,
	LEAN_2,
};

static void set_up(void)
{
	rig = rig_create();
}

static void tear_down(void)
{
	rig_destroy(rig);
}

static void open_two_classes(double window_seconds)
{
	rig_add_nodes(rig, 2, class_of_watts(900, 1), NODE_ALWAYS_ON);
	rig_add_nodes(rig, 2, class_of_watts(60, 1), NODE_ALWAYS_ON);
	rig->policy.batch_window_seconds = window_seconds;
	rig_open(rig);
}

START_TEST(the_window_counts_from_the_first_job)
{
	open_two_classes(2);
	rig->now_seconds = 100.9;

	struct rig_job *first = rig_submit(rig, WHOLE_NODE, 10);

	first->request.eligible_seconds = 100;
	rig_run_until(rig, 101);
	rig_submit(rig, WHOLE_NODE, 10);
	rig_run_until(rig, 102.5);
	ck_assert_int_eq(first->verdict.kind, VERDICT_COLLECT);

	const struct rig_job *last = rig_submit(rig, WHOLE_NODE, 10);

	rig_run_until(rig, INFINITY);
	ck_assert_double_eq_tol(first->start_seconds, 102.9, 1e-9);
	ck_assert_int_eq(last->verdict.kind, VERDICT_START);
	ck_assert_uint_eq(rig->batch_count, 1);
	ck_assert_uint_eq(rig->batch.job_count, 3);
}
END_TEST

START_TEST(exempt_and_long_eligible_jobs_skip_the_window)
{
	open_two_classes(2);
	rig->now_seconds = 100;
	rig_submit(rig, WHOLE_NODE, 10)->request.max_delay_seconds = 0;
	rig_submit(rig, WHOLE_NODE, 10)->request.eligible_seconds = 90;
	rig_submit(rig, WHOLE_NODE, 10);
	rig_decide(rig);
	ck_assert_int_eq(rig->jobs[0].verdict.kind, VERDICT_START);
	ck_assert_int_eq(rig->jobs[1].verdict.kind, VERDICT_START);
	ck_assert_int_eq(rig->jobs[2].verdict.kind, VERDICT_COLLECT);
}
END_TEST

START_TEST(a_job_is_let_out_of_the_window_before_a_later_one_takes_its_room)
{
	open_two_classes(2);
	rig_submit(rig, (struct shape){ .nodes = 4 }, 10);
	rig_submit(rig, WHOLE_NODE, 1000)->request.max_delay_seconds = 0;
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(rig->jobs[0].start_seconds, 0);
}
END_TEST

START_TEST(a_freed_node_is_refilled_during_a_later_window)
{
	open_two_classes(5);
	for (size_t i = 0; i < 4; i++)
		rig_submit(rig, WHOLE_NODE, 10);
	rig_run_until(rig, 14);
	rig_submit(rig, WHOLE_NODE, 10);
	rig_submit(rig, WHOLE_NODE, 10);
	rig_run_until(rig, 15);
	for (size_t i = 0; i < 4; i++)
		ck_assert_double_eq(rig->jobs[i].start_seconds, i < 2 ? 5 : 15);
	ck_assert_int_eq(rig->jobs[4].verdict.kind, VERDICT_COLLECT);
}
END_TEST

START_TEST(loads_are_the_plans_though_jobs_run_late)
{
	struct dice dice = { (uint64_t)_i };
	const size_t job_count = 2 + dice_below(&dice, 29);
	const double scale = _i % 5 ? 1 : 500; /* long jobs too, where nothing bounds a wait */
	const struct shape shape = _i % 3 ? WHOLE_NODE : (struct shape){ .cpus = 1 };
	struct job jobs[30];
	double surplus_seconds[RIG_MOST_NODES] = { 0 };

	for (size_t i = 0; i < 3; i++) {
		struct node_class class = class_of_watts(dice_between(&dice, 40, 200), 1);

		class.speed = _i % 4 < 2 ? 1 : dice_between(&dice, 1, 4);
		rig_add_nodes(rig, 1 + dice_below(&dice, 3), class, NODE_ALWAYS_ON);
	}
	rig->policy = (struct policy){ _i % 2 ? ALGORITHM_PAPER : ALGORITHM_REFINED,
		                       scale > 1 ? INFINITY : 4 * 3600, 2, 1, OBJECTIVE_ENERGY };
	rig->most_lag_seconds = 2;
	rig_open(rig);
	for (size_t i = 0; i < job_count; i++) {
		jobs[i] = (struct job){ .work_seconds = scale * (2 + dice_below(&dice, 120)),
			                .shape = WHOLE_NODE,
			                .max_delay_seconds = rig->policy.max_delay_seconds };
		rig_submit(rig, shape, jobs[i].work_seconds);
	}
	rig_run_until(rig, INFINITY);

	struct plan *plan = plan_create(&(struct batch){ &rig->cluster, jobs, job_count, NULL, 0 },
	                                rig->policy.algorithm);

	for (size_t i = 0; i < job_count; i++) {
		surplus_seconds[rig_node_of(&rig->jobs[i])] += jobs[i].work_seconds;
		surplus_seconds[plan->shares[plan->placements[i].first_share].node] -=
			jobs[i].work_seconds;
	}
	for (size_t node = 0; node < rig->cluster.node_count; node++)
		ck_assert_double_eq(surplus_seconds[node], 0);
	ck_assert_uint_eq(rig->batch_count, 1);
	ck_assert_double_eq_tol(rig->batch.energy_joules, plan->energy_joules, 1e-6);
	plan_destroy(plan);
}
END_TEST

START_TEST(one_nodes_jobs_wait_for_it_and_go_by_priority)
{
	open_two_classes(0);
	rig_set_down(rig, LEAN_2, true);
	for (int priority = 0; priority < 3; priority++)
		rig_submit(rig, WHOLE_NODE, 30 - 10 * priority)->priority = priority;
	rig_decide(rig);
	ck_assert_int_eq(rig->jobs[0].verdict.kind, VERDICT_HOLD);
	ck_assert(rig->jobs[0].verdict.by_batch_plan);
	ck_assert_uint_eq(rig_node_of(&rig->jobs[0]), LEAN_1);
	ck_assert_double_eq(rig->jobs[0].verdict.start_seconds, 30);
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(rig->jobs[2].start_seconds, 0);
	ck_assert_double_eq(rig->jobs[1].start_seconds, 10);
	ck_assert_double_eq(rig->jobs[0].start_seconds, 30);
}
END_TEST

START_TEST(an_early_finish_leaves_no_working_node_idle)
{
	open_two_classes(0);
	rig_submit(rig, WHOLE_NODE, 1800)->true_work_seconds = 1;
	for (size_t i = 0; i < 3; i++)
		rig_submit(rig, WHOLE_NODE, 600);
	rig_run_until(rig, 1);
	ck_assert_double_eq(rig->jobs[2].start_seconds, 1);
	ck_assert_uint_eq(rig_node_of(&rig->jobs[2]), rig_node_of(&rig->jobs[0]));
}
END_TEST

START_TEST(an_overrun_does_not_hold_jobs_for_ever)
{
	rig->policy.max_delay_seconds = INFINITY;
	open_two_classes(0);
	for (size_t i = 0; i < 6; i++)
		rig_submit(rig, WHOLE_NODE, 10)->true_work_seconds = i < (size_t)_i ? 1e6 : 10;
	rig_run_until(rig, 2000);
	for (size_t i = 0; i < 6; i++)
		ck_assert(isfinite(rig->jobs[i].start_seconds));
}
END_TEST

START_TEST(the_jobs_of_a_lost_node_move)
{
	open_two_classes(0);
	for (size_t i = 0; i < 6; i++)
		rig_submit(rig, WHOLE_NODE, 10);
	rig_run_until(rig, 5);
	rig_set_down(rig, LEAN_1, true);
	rig_run_until(rig, INFINITY);
	for (size_t i = 2; i < 6; i++)
		ck_assert_uint_eq(rig_node_of(&rig->jobs[i]), LEAN_2);
	ck_assert_double_eq(rig->now_seconds, 50);
}
END_TEST

/* Slurm starts the lowest task of an array, whichever is chosen. */
START_TEST(twins_start_in_the_queues_order_whichever_node_is_free_first)
{
	struct rig_job *jobs[4];

	open_two_classes(0);
	for (size_t i = 0; i < 4; i++)
		jobs[i] = rig_submit(rig, WHOLE_NODE, 10);
	jobs[_i]->true_work_seconds = 9.5;
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(jobs[2]->start_seconds, 9.5);
	ck_assert_double_eq(jobs[3]->start_seconds, 10);
	ck_assert_uint_eq(rig->batch_count, 1);
}
END_TEST

START_TEST(equal_nodes_never_wait_for_the_plan)
{
	rig_add_nodes(rig, 8, class_of_watts(100, 1), NODE_ALWAYS_ON);
	rig->policy.algorithm = _i ? ALGORITHM_PAPER : ALGORITHM_REFINED;
	rig_open(rig);
	for (size_t i = 0; i < 1000; i++)
		rig_submit(rig, WHOLE_NODE, i ? 60 : 3000)->true_work_seconds = 1;
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(rig->now_seconds, 1000 / 8.0);
}
END_TEST

/* A lone job, one on equal nodes, a wide one, a long one, and one on a cluster that is not idle. */
START_TEST(a_job_is_collected_only_where_a_plan_could_move_it)
{
	rig_add_nodes(rig, 2, class_of_watts(_i == 1 ? 60 : 900, 1), NODE_ALWAYS_ON);
	rig_add_nodes(rig, 2, class_of_watts(60, 1), NODE_ALWAYS_ON);
	rig->policy.batch_window_seconds = 2;
	rig_open(rig);
	if (_i == 4)
		rig_occupy(rig, DEAR_1, 100);

	const struct rig_job *job =
		rig_submit(rig, (struct shape){ .nodes = _i == 2 ? 2 : 1 }, _i == 3 ? 7200 : 10);

	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(job->start_seconds, _i ? 0 : 0.3);
	ck_assert_uint_eq(rig->batch_count, 0);
}
END_TEST

/* Stock Slurm would need the lean nodes for a third job, and the paper disregards Weights. */
START_TEST(a_plan_uses_no_weight_above_those_that_stock_would)
{
	rig_add_nodes(rig, 2, class_of_watts(900, 1), NODE_ALWAYS_ON);
	rig_add_nodes(rig, 2, class_of_watts(60, 1), NODE_ALWAYS_ON);
	rig_weigh_nodes(rig, 10);
	rig->policy.algorithm = _i == 2 ? ALGORITHM_PAPER : ALGORITHM_REFINED;
	rig_open(rig);
	for (int i = 0; i < 2 + (_i == 1); i++)
		rig_submit(rig, WHOLE_NODE, 10);
	rig_run_until(rig, INFINITY);
	for (size_t i = 0; i < rig->job_count; i++)
		ck_assert_int_eq(rig_node_of(&rig->jobs[i]) >= LEAN_1, _i > 0);
}
END_TEST

/* The lean nodes are too slow, are asleep, or have speeds that are not to be trusted. */
START_TEST(a_plan_gives_no_job_a_node_that_is_barred_to_it)
{
	struct nodeset *no_nodes = nodeset_create(4);

	rig_add_nodes(rig, 2, class_of_watts(900, 1), NODE_ALWAYS_ON);
	rig_add_nodes(rig, 2, class_of_watts(60, 1), _i == 1 ? NODE_ASLEEP : NODE_ALWAYS_ON);
	rig->classes[1].speed = 0.9;
	rig_open(rig);
	rig_submit(rig, WHOLE_NODE, 10);
	rig_submit(rig, WHOLE_NODE, 10);
	rig->jobs[0].request.least_speed = _i == 0;
	rig->jobs[0].request.may_wake = _i != 1;
	rig->jobs[0].request.safe_nodes = _i == 2 ? no_nodes : NULL;
	rig_run_until(rig, INFINITY);
	ck_assert_uint_lt(rig_node_of(&rig->jobs[0]), LEAN_1);
	ck_assert_uint_eq(rig->batch_count, 1);
	nodeset_destroy(no_nodes);
}
END_TEST

Suite *unit_suite(void)
{
	Suite *suite = suite_create("decide_batch");
	TCase *tests = tcase_create("all");

	tcase_set_timeout(tests, 60);
	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_add_test(tests, the_window_counts_from_the_first_job);
	tcase_add_test(tests, exempt_and_long_eligible_jobs_skip_the_window);
	tcase_add_test(tests, a_job_is_let_out_of_the_window_before_a_later_one_takes_its_room);
	tcase_add_test(tests, a_freed_node_is_refilled_during_a_later_window);
	tcase_add_loop_test(tests, loads_are_the_plans_though_jobs_run_late, 0, 48);
	tcase_add_test(tests, one_nodes_jobs_wait_for_it_and_go_by_priority);
	tcase_add_test(tests, an_early_finish_leaves_no_working_node_idle);
	tcase_add_loop_test(tests, an_overrun_does_not_hold_jobs_for_ever, 1, 3);
	tcase_add_test(tests, the_jobs_of_a_lost_node_move);
	tcase_add_loop_test(tests, twins_start_in_the_queues_order_whichever_node_is_free_first, 0,
	                    2);
	tcase_add_loop_test(tests, equal_nodes_never_wait_for_the_plan, 0, 2);
	tcase_add_loop_test(tests, a_job_is_collected_only_where_a_plan_could_move_it, 0, 5);
	tcase_add_loop_test(tests, a_plan_uses_no_weight_above_those_that_stock_would, 0, 3);
	tcase_add_loop_test(tests, a_plan_gives_no_job_a_node_that_is_barred_to_it, 0, 3);
	suite_add_tcase(suite, tests);
	return suite;
}
