/* decide_hours_test.c - holds for cheaper or cleaner power */

#include "tests/unit/core/online/online_rig.h"

static const double HOUR = 3600;

enum {
	STEP_COUNT = 24
};

static struct rig *rig;
static double values[STEP_COUNT], sums[STEP_COUNT + 1];

/* The hours from 3 to 5 cost `spell_value`, and all others 10. */
static void show_series(double spell_value, size_t count)
{
	for (size_t i = 0; i < STEP_COUNT; i++) {
		values[i] = i == 3 || i == 4 ? spell_value : 10;
		sums[i + 1] = sums[i] + values[i];
	}
	decider_set_series(rig->decider, &(struct series){ 0, HOUR, count, values, sums });
}

static void set_up(void)
{
	rig = rig_create();
	rig->policy.objective = OBJECTIVE_COST;
	rig_add_nodes(rig, 2, class_of_watts(300, 4), NODE_ALWAYS_ON);
}

static void tear_down(void)
{
	rig_destroy(rig);
}

START_TEST(long_jobs_move_and_short_or_exempt_ones_do_not)
{
	rig_open(rig);
	show_series(_i ? -5 : 1, STEP_COUNT);

	const struct rig_job *lasting = rig_submit(rig, WHOLE_NODE, 2 * HOUR);
	const struct rig_job *brief = rig_submit(rig, cpus_on_one_node(1), 60);
	struct rig_job *exempt = rig_submit(rig, cpus_on_one_node(2), 2 * HOUR);

	exempt->request.max_delay_seconds = 0;
	rig_decide(rig);
	ck_assert(lasting->verdict.kind == VERDICT_HOLD && lasting->verdict.awaits_hour);
	ck_assert_double_eq(lasting->verdict.start_seconds, 3 * HOUR);
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(lasting->start_seconds, 3 * HOUR);
	ck_assert_double_eq(brief->start_seconds, 0);
	ck_assert_double_eq(exempt->start_seconds, 0);
}
END_TEST

START_TEST(no_job_waits_for_an_hour_beyond_its_delay_or_the_series)
{
	rig->policy.max_delay_seconds = _i ? HOUR : 24 * HOUR;
	rig_open(rig);
	show_series(1, _i ? STEP_COUNT : 3);
	rig_submit(rig, WHOLE_NODE, HOUR);
	rig_decide(rig);
	ck_assert_int_eq(rig->jobs->verdict.kind, VERDICT_START);
}
END_TEST

START_TEST(a_hold_ends_with_the_forecast_that_it_rested_on)
{
	rig_open(rig);
	show_series(1, STEP_COUNT);
	rig_submit(rig, WHOLE_NODE, 2 * HOUR);
	rig_run_until(rig, 10);
	if (_i)
		show_series(20, STEP_COUNT);
	else
		decider_set_series(rig->decider, NULL);
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(rig->jobs->start_seconds, 10);
}
END_TEST

START_TEST(no_more_jobs_wait_for_an_hour_than_it_has_room_for)
{
	rig->policy.max_delay_seconds = INFINITY;
	rig_open(rig);
	show_series(1, STEP_COUNT);
	for (size_t i = 0; i < 3; i++)
		rig_submit(rig, WHOLE_NODE, 2 * HOUR)->request.work_is_stated = true;
	rig_run_until(rig, INFINITY);
	for (size_t i = 0; i < 3; i++)
		ck_assert_double_eq(rig->jobs[i].start_seconds, i < 2 ? 3 * HOUR : 0);
}
END_TEST

/* The spell is dear, and begins just as the job is expected to end. */
START_TEST(a_guessed_job_avoids_the_hours_that_its_limit_may_reach)
{
	rig->policy.max_delay_seconds = 8 * HOUR;
	rig_open(rig);
	show_series(200, STEP_COUNT);
	rig_submit(rig, WHOLE_NODE, 3 * HOUR)->request.work_is_stated = _i;
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(rig->jobs->start_seconds, _i ? 0 : 5 * HOUR);
}
END_TEST

START_TEST(a_job_with_no_limit_may_run_for_a_day)
{
	rig->policy.patience = 2;
	rig->policy.max_delay_seconds = 8 * HOUR;
	rig_open(rig);
	show_series(200, STEP_COUNT);
	rig_submit(rig, WHOLE_NODE, 3 * HOUR)->request.limit_seconds = INFINITY;
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(rig->jobs->start_seconds, 5 * HOUR);
}
END_TEST

/* The spell is a tenth cheaper. The job has the only lean node, or one of many. */
START_TEST(scarce_cheap_nodes_are_not_given_up_for_a_slightly_better_hour)
{
	rig->policy.patience = 100;
	rig_add_nodes(rig, _i ? 20 : 1, class_of_watts(60, 4), NODE_ALWAYS_ON);
	rig_open(rig);
	show_series(9, STEP_COUNT);
	rig_submit(rig, WHOLE_NODE, 2 * HOUR)->request.work_is_stated = true;
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(rig->jobs->start_seconds, _i ? 3 * HOUR : 0);
}
END_TEST

/* The lean node adds a sixth of the others' watts, and is free when the dear spell begins. */
START_TEST(a_worse_hour_ends_a_wait_for_nodes_only_if_it_undoes_the_saving)
{
	rig_add_nodes(rig, 1, class_of_watts(60, 4), NODE_ALWAYS_ON);
	rig->policy.patience = 2;
	rig_open(rig);
	show_series(_i ? 60 : 56, STEP_COUNT);
	rig_occupy(rig, 2, 2.5 * HOUR);

	struct rig_job *job = rig_submit(rig, WHOLE_NODE, 1.5 * HOUR);

	job->request.work_is_stated = true;
	rig_decide(rig);
	ck_assert_int_eq(job->verdict.kind, _i ? VERDICT_START : VERDICT_HOLD);
}
END_TEST

/* Jobs of one CPU have all the GPUs of 19 lean nodes, and the last job would have the 20th. */
START_TEST(cheap_nodes_are_scarce_if_their_gpus_are)
{
	rig->policy.patience = 100;
	rig_add_nodes(rig, 20, class_of_watts(60, 16), NODE_ALWAYS_ON);
	rig->classes[0].gpus = rig->classes[1].gpus = 4;
	rig_open(rig);
	show_series(9, STEP_COUNT);
	for (uint32_t node = 0; node < 22; node++)
		rig_set_extras(rig, node, (struct extras){ UINT64_MAX, UINT64_C(4) * GPU_PARTS });
	for (size_t i = 0; i < 20; i++) {
		struct rig_job *job = rig_submit(rig, cpus_on_one_node(1), 2 * HOUR);

		job->request.extras.per_node.gpu_parts = UINT64_C(4) * GPU_PARTS;
		job->request.work_is_stated = true;
		job->request.max_delay_seconds = i < 19 ? 0 : 4 * HOUR;
		rig_decide(rig);
		ck_assert_int_eq(job->verdict.kind, VERDICT_START);
	}
}
END_TEST

/* The lean node that is busy for 2.5 hours is only guessed to be, and may well be free sooner. */
START_TEST(among_guesses_a_wait_for_nodes_is_judged_by_a_nearer_hour)
{
	rig_add_nodes(rig, 1, class_of_watts(60, 4), NODE_ALWAYS_ON);
	rig->policy.patience = 10;
	rig_open(rig);
	show_series(200, STEP_COUNT);
	rig_submit(rig, cpus_on_one_node(4), 2.5 * HOUR)->request.max_delay_seconds = 0;
	rig->jobs->request.limit_seconds = 2.5 * HOUR;
	rig->jobs->true_work_seconds = HOUR;
	rig_decide(rig);

	struct rig_job *job = rig_submit(rig, cpus_on_one_node(4), 1.5 * HOUR);

	job->request.limit_seconds = 1.5 * HOUR;
	job->request.work_is_stated = _i;
	rig_decide(rig);
	ck_assert_int_eq(job->verdict.kind, _i ? VERDICT_START : VERDICT_HOLD);
}
END_TEST

/* The lean node is busy for days. The spell is a hundredth cheaper, or has just become that. */
START_TEST(a_held_job_on_dear_nodes_waits_on_for_less_than_a_new_one_would)
{
	rig_add_nodes(rig, 1, class_of_watts(60, 4), NODE_ALWAYS_ON);
	rig_open(rig);
	show_series(_i ? 1 : 9.9, STEP_COUNT);
	rig_occupy(rig, 2, 100 * HOUR);

	struct rig_job *job = rig_submit(rig, cpus_on_one_node(4), 2 * HOUR);

	job->request.work_is_stated = true;
	rig_run_until(rig, 10);
	show_series(9.9, STEP_COUNT);
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(job->start_seconds, _i ? 3 * HOUR : 0);
}
END_TEST

/* The spell is only just cheaper. The job would be promised one of 2 free nodes, or of 22. */
START_TEST(scarce_room_is_not_promised_for_a_slightly_better_hour)
{
	rig->policy.patience = 1000;
	rig_add_nodes(rig, 1, class_of_watts(60, 4), NODE_ALWAYS_ON);
	if (_i)
		rig_add_nodes(rig, 20, class_of_watts(300, 4), NODE_ALWAYS_ON);
	rig_open(rig);
	show_series(9.99, STEP_COUNT);
	rig_occupy(rig, 2, 100 * HOUR);

	struct rig_job *job = rig_submit(rig, cpus_on_one_node(4), 2 * HOUR);

	job->request.work_is_stated = true;
	rig_decide(rig);
	ck_assert_int_eq(job->verdict.kind, _i ? VERDICT_HOLD : VERDICT_START);
}
END_TEST

/* The spell is a tenth cheaper, and the job has the only lean node. */
START_TEST(a_job_fears_no_dear_nodes_that_it_may_not_use)
{
	struct nodeset *lean = nodeset_create(3);

	rig->policy.patience = 100;
	rig_add_nodes(rig, 1, class_of_watts(60, 4), NODE_ALWAYS_ON);
	rig_open(rig);
	show_series(9, STEP_COUNT);
	nodeset_add(lean, 2);
	rig_submit(rig, WHOLE_NODE, 2 * HOUR)->request.allowed = lean;
	rig->jobs->request.work_is_stated = true;
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(rig->jobs->start_seconds, 3 * HOUR);
	nodeset_destroy(lean);
}
END_TEST

/* The other GPUs add 1.9 or 2.1 times the lean ones' watts. Nodes without GPUs have no say. */
START_TEST(an_open_ended_job_is_timed_only_where_its_nodes_differ_little)
{
	const struct extras gpus = { UINT64_MAX, UINT64_C(4) * GPU_PARTS };

	rig->policy.patience = 100;
	rig_add_nodes(rig, 20, class_of_watts(110, 4), NODE_ALWAYS_ON);
	rig_add_nodes(rig, 1, class_of_watts(_i ? 220 : 200, 4), NODE_ALWAYS_ON);
	rig->classes[1].gpus = rig->classes[2].gpus = 4;
	rig_open(rig);
	show_series(1, STEP_COUNT);
	for (uint32_t node = 0; node < rig->cluster.node_count; node++)
		rig_set_extras(rig, node, node < 2 ? (struct extras){ 0 } : gpus);

	struct rig_job *job = rig_submit(rig, cpus_on_one_node(4), 2 * HOUR);

	job->request.extras.per_node.gpu_parts = gpus.gpu_parts;
	job->request.limit_seconds = INFINITY;
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(job->start_seconds, _i ? 0 : 3 * HOUR);
}
END_TEST

/* At the slow pace the fast nodes fill last, though alone they would be the cheapest. */
START_TEST(a_wide_gpu_job_has_room_on_all_the_classes_that_it_would_take)
{
	const struct extras gpus = { UINT64_MAX, UINT64_C(4) * GPU_PARTS };

	rig->policy.patience = 100;
	rig_add_nodes(rig, 4, class_of_watts(200, 4), NODE_ALWAYS_ON);
	rig->classes[0].gpus = rig->classes[1].gpus = 4;
	rig->classes[0].gpu_speed = 4;
	rig_open(rig);
	show_series(1, STEP_COUNT);
	for (uint32_t node = 0; node < rig->cluster.node_count; node++)
		rig_set_extras(rig, node, gpus);

	struct rig_job *job = rig_submit(rig, (struct shape){ 20, 5 }, 2 * HOUR);

	job->request.extras.per_node.gpu_parts = gpus.gpu_parts;
	job->request.work_is_stated = true;
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(job->start_seconds, 3 * HOUR);
}
END_TEST

static double sum_of_starts(bool has_series)
{
	struct dice dice = { 1 };
	double sum = 0;

	rig_add_nodes(rig, 2, class_of_watts(60, 4), NODE_ALWAYS_ON);
	rig_open(rig);
	if (has_series)
		show_series(10, STEP_COUNT);
	while (rig->job_count < 100) {
		rig_submit(rig, cpus_on_one_node(1 + dice_below(&dice, 4)),
		           dice_between(&dice, 1, 4000));
		rig_run_until(rig, rig->now_seconds + dice_between(&dice, 0, 1200));
	}
	rig_run_until(rig, INFINITY);
	for (size_t i = 0; i < rig->job_count; i++)
		sum += rig->jobs[i].start_seconds * (1 + rig_node_of(&rig->jobs[i]));
	return sum;
}

START_TEST(a_flat_series_changes_nothing)
{
	const double sum = sum_of_starts(false);

	tear_down();
	set_up();
	ck_assert_double_eq(sum_of_starts(true), sum);
}
END_TEST

Suite *unit_suite(void)
{
	Suite *suite = suite_create("decide_hours");
	TCase *tests = tcase_create("all");

	tcase_set_timeout(tests, 60);
	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_add_loop_test(tests, long_jobs_move_and_short_or_exempt_ones_do_not, 0, 2);
	tcase_add_loop_test(tests, no_job_waits_for_an_hour_beyond_its_delay_or_the_series, 0, 2);
	tcase_add_loop_test(tests, a_hold_ends_with_the_forecast_that_it_rested_on, 0, 2);
	tcase_add_test(tests, no_more_jobs_wait_for_an_hour_than_it_has_room_for);
	tcase_add_loop_test(tests, a_guessed_job_avoids_the_hours_that_its_limit_may_reach, 0, 2);
	tcase_add_test(tests, a_job_with_no_limit_may_run_for_a_day);
	tcase_add_loop_test(tests, scarce_cheap_nodes_are_not_given_up_for_a_slightly_better_hour,
	                    0, 2);
	tcase_add_loop_test(tests, a_worse_hour_ends_a_wait_for_nodes_only_if_it_undoes_the_saving,
	                    0, 2);
	tcase_add_test(tests, cheap_nodes_are_scarce_if_their_gpus_are);
	tcase_add_loop_test(tests, among_guesses_a_wait_for_nodes_is_judged_by_a_nearer_hour, 0, 2);
	tcase_add_loop_test(tests, a_held_job_on_dear_nodes_waits_on_for_less_than_a_new_one_would,
	                    0, 2);
	tcase_add_loop_test(tests, scarce_room_is_not_promised_for_a_slightly_better_hour, 0, 2);
	tcase_add_test(tests, a_job_fears_no_dear_nodes_that_it_may_not_use);
	tcase_add_loop_test(tests, an_open_ended_job_is_timed_only_where_its_nodes_differ_little, 0,
	                    2);
	tcase_add_test(tests, a_wide_gpu_job_has_room_on_all_the_classes_that_it_would_take);
	tcase_add_test(tests, a_flat_series_changes_nothing);
	suite_add_tcase(suite, tests);
	return suite;
}
