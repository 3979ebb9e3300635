/* decide_promise_test.c - a job that could have started starts within its delay */

#include "tests/unit/core/online/online_rig.h"

static const double HOUR = 3600;

static struct rig *rig;

enum {
	DEAR,
	LEAN,
};

static void set_up(void)
{
	rig = rig_create();
}

static void tear_down(void)
{
	rig_destroy(rig);
}

static void open_dear_and_lean(void)
{
	rig_add_nodes(rig, 1, class_of_watts(900, 16), NODE_ALWAYS_ON);
	rig_add_nodes(rig, 1, class_of_watts(60, 16), NODE_ALWAYS_ON);
	rig_open(rig);
}

/* The lean node's job is said to end in ten minutes, and runs on for days. */
static struct rig_job *hold_a_job(void)
{
	open_dear_and_lean();

	struct rig_job *job = rig_submit(rig, WHOLE_NODE, 600);

	job->true_work_seconds = job->request.limit_seconds = 100 * HOUR;
	rig_decide(rig);
	job = rig_submit(rig, cpus_on_one_node(16), 100 * HOUR);
	rig_run_until(rig, 10);
	ck_assert_int_eq(job->verdict.kind, VERDICT_HOLD);
	return job;
}

START_TEST(a_held_job_starts_before_a_reservation_closes_in)
{
	struct rig_job *held = hold_a_job();

	held->request.last_start_seconds = 100;
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(held->start_seconds, 100);
}
END_TEST

START_TEST(the_delay_of_a_blocked_job_begins_when_it_has_room)
{
	open_dear_and_lean();
	rig_occupy(rig, DEAR, 10 * HOUR);

	struct rig_job *lean = rig_submit(rig, WHOLE_NODE, 10.1 * HOUR);
	struct rig_job *blocked = rig_submit(rig, WHOLE_NODE, 100 * HOUR);

	lean->true_work_seconds = lean->request.limit_seconds = 100 * HOUR;
	lean->request.work_is_stated = true;
	rig_run_until(rig, 10 * HOUR);
	ck_assert_int_eq(blocked->verdict.kind, VERDICT_HOLD);
	ck_assert_double_eq(decision_deadline_seconds(rig->decision, &blocked->request, 0),
	                    14 * HOUR);
	rig_run_until(rig, INFINITY);
	ck_assert_double_le(blocked->start_seconds, 14 * HOUR);
}
END_TEST

/* It may have had room for all that time, as before a restart. */
START_TEST(the_delay_of_a_job_that_is_first_seen_late_began_when_it_was_eligible)
{
	open_dear_and_lean();
	rig_occupy(rig, DEAR, 10 * HOUR);
	rig_occupy(rig, LEAN, 10.1 * HOUR);
	rig_run_until(rig, HOUR);

	struct rig_job *late = rig_submit(rig, WHOLE_NODE, 100 * HOUR);

	late->request.eligible_seconds = 0;
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(late->start_seconds, 10 * HOUR);
}
END_TEST

START_TEST(a_later_job_does_not_take_a_held_jobs_room)
{
	const struct rig_job *held = hold_a_job();
	struct rig_job *later = rig_submit(rig, cpus_on_one_node(1), 50 * HOUR);

	later->request.max_delay_seconds = _i ? 0 : 60;
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(held->start_seconds, _i ? 10 : 70);
	ck_assert_double_gt(later->start_seconds, held->start_seconds);
}
END_TEST

START_TEST(of_like_jobs_that_are_kept_out_each_keeps_its_own_bound)
{
	const struct rig_job *held = hold_a_job();
	const struct rig_job *first = rig_submit(rig, cpus_on_one_node(1), 50 * HOUR);
	struct rig_job *second = rig_submit(rig, cpus_on_one_node(1), 60 * HOUR);
	const struct rig_job *brief = rig_submit(rig, cpus_on_one_node(1), 30);

	second->request.max_delay_seconds = 60;
	rig_run_until(rig, 60);
	ck_assert(first->verdict.kind == VERDICT_KEPT_OUT &&
	          second->verdict.kind == VERDICT_KEPT_OUT);
	ck_assert_double_eq(brief->start_seconds, 10);
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(held->start_seconds, 70);
}
END_TEST

START_TEST(a_later_job_may_borrow_it_until_the_deadline)
{
	const struct rig_job *held = hold_a_job();
	const struct rig_job *later = rig_submit(rig, cpus_on_one_node(1), 60);

	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(later->start_seconds, 10);
	ck_assert_double_gt(held->start_seconds, later->end_seconds);
	ck_assert_double_le(held->start_seconds, 4 * HOUR);
}
END_TEST

START_TEST(it_may_do_so_behind_a_job_that_is_kept_out)
{
	const struct rig_job *held = hold_a_job();
	const struct rig_job *wide =
		rig_submit(rig, _i ? WHOLE_NODE : (struct shape){ .cpus = 16 }, 50 * HOUR);
	const struct rig_job *brief = rig_submit(rig, cpus_on_one_node(1), 30);

	rig_decide(rig);
	ck_assert_int_eq(held->verdict.kind, VERDICT_ROOM_LENT);
	ck_assert_int_eq(wide->verdict.kind, VERDICT_KEPT_OUT);
	ck_assert_int_eq(brief->verdict.kind, VERDICT_START);
}
END_TEST

START_TEST(it_starts_before_a_later_job_of_higher_priority_takes_it)
{
	const struct rig_job *held = hold_a_job();
	struct rig_job *later = rig_submit(rig, cpus_on_one_node(1), 50 * HOUR);

	later->priority = 1;
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(held->start_seconds, 4 * HOUR);
	ck_assert_double_gt(later->start_seconds, held->start_seconds);
}
END_TEST

START_TEST(a_job_that_only_just_fits_before_a_wide_one_is_not_held)
{
	open_dear_and_lean();
	rig_occupy(rig, LEAN, HOUR);
	rig_submit(rig, (struct shape){ .nodes = 2 }, 100 * HOUR);
	rig_submit(rig, WHOLE_NODE, 0.9 * HOUR);
	rig_decide(rig);
	ck_assert_int_eq(rig->jobs[2].verdict.kind, VERDICT_START);
}
END_TEST

enum mix {
	MIX_CPUS,   /* any CPUs will do */
	MIX_SERIAL, /* only jobs that a batch plan covers */
	MIX_ANY,
	MIX_PRIORITIES,
	MIX_COUNT,
};

enum {
	JOB_COUNT = 80,
	SERIES_STEPS = 200,
};

static void submit_random(struct dice *dice, enum mix mix, const struct nodeset *partition)
{
	static const struct footprint footprints[] = { { 1, 2, { 100, 0 } },
		                                       { 2, 4, { 300, 0 } },
		                                       { 0 } };
	static const double delays[] = { 0, 300, 3600, 4 * 3600, 4 * 3600, 24 * 3600 };
	const uint32_t nodes = mix == MIX_CPUS ? 0 : dice_below(dice, 3);
	const uint32_t cpus = nodes && dice_below(dice, 2) ? 0 : 2 + dice_below(dice, 8);
	struct rig_job *job =
		rig_submit(rig, mix == MIX_SERIAL ? WHOLE_NODE : (struct shape){ cpus, nodes },
	                   exp(dice_between(dice, 4, mix == MIX_SERIAL ? 8 : 11)));
	struct waiting_job *request = &job->request;

	job->true_work_seconds *= exp(dice_between(dice, -3, 2));
	request->limit_seconds =
		dice_below(dice, 8) ? job->true_work_seconds * dice_between(dice, 1, 4) : INFINITY;
	request->max_delay_seconds = delays[dice_below(dice, 6)];
	if (dice_below(dice, 6) == 0)
		request->last_start_seconds = rig->now_seconds + dice_between(dice, 0, HOUR);
	if (mix == MIX_PRIORITIES)
		job->priority = (int)dice_below(dice, 4);
	if (mix < MIX_ANY)
		return;
	if (dice_below(dice, 4) == 0)
		request->allowed = partition;
	if (!cpus && dice_below(dice, 2))
		request->footprints = footprints;
	else if (dice_below(dice, 3) == 0)
		request->extras.per_node.memory_mb = dice_below(dice, 700);
}

/* The next link of a chain is eligible when a job ends, and has the delay that this one left. */
static void submit_link(struct dice *dice, enum mix mix, const struct nodeset *partition)
{
	const struct rig_job *last = &rig->jobs[rig->job_count - 1];

	rig_run_until(rig, rig->now_seconds);
	if (isinf(last->end_seconds) || last->ended)
		return;
	rig_run_until(rig, last->end_seconds);
	submit_random(dice, mix, partition);
	rig->jobs[rig->job_count - 1].request.max_delay_seconds =
		fmax(0, last->request.max_delay_seconds -
	                        (last->start_seconds - last->request.eligible_seconds));
}

static void open_random_cluster(struct dice *dice, enum mix mix)
{
	for (size_t i = 0; i < 3; i++) {
		struct node_class class =
			class_of_watts(20 + 300 * dice_below(dice, 4), 4 + 4 * dice_below(dice, 2));

		class.speed = dice_between(dice, 1, 2);
		rig_add_nodes(rig, 1 + dice_below(dice, 4), class, NODE_ALWAYS_ON);
	}
	rig->policy.patience = 1 + dice_below(dice, 30);
	rig->policy.objective = dice_below(dice, 3) ? OBJECTIVE_ENERGY : OBJECTIVE_COST;
	if (mix == MIX_SERIAL)
		rig->policy.algorithm = (enum algorithm)dice_below(dice, 2);
	rig_open(rig);
	for (uint32_t node = 0; mix >= MIX_ANY && node < rig->cluster.node_count; node++)
		rig_set_extras(rig, node, (struct extras){ 1000, 0 });
}

/* Returns how many jobs were held. */
static size_t check_promises(uint64_t seed)
{
	struct dice dice = { seed };
	const enum mix mix = (enum mix)(seed % MIX_COUNT);
	double values[SERIES_STEPS], sums[SERIES_STEPS + 1] = { 0 };
	size_t held_count = 0;

	open_random_cluster(&dice, mix);
	for (size_t i = 0; i < SERIES_STEPS; i++) {
		values[i] = dice_between(&dice, -1, 5);
		sums[i + 1] = sums[i] + values[i];
	}
	decider_set_series(rig->decider, &(struct series){ 0, HOUR, SERIES_STEPS, values, sums });

	struct nodeset *partition = nodeset_create(rig->cluster.node_count);

	for (size_t node = 0; node < rig->cluster.node_count; node += 2)
		nodeset_add(partition, node);
	while (rig->job_count < JOB_COUNT) {
		submit_random(&dice, mix, partition);
		if (dice_below(&dice, 8) == 0)
			submit_link(&dice, mix, partition);
		if (dice_below(&dice, 2) == 0)
			rig_run_until(rig, rig->now_seconds + exp(dice_between(&dice, 3, 10)));
	}
	rig_run_until(rig, INFINITY);
	for (const struct rig_job *job = rig->jobs; job < rig->jobs + rig->job_count; job++) {
		if (job->request.was_held && job->start_seconds > rig_deadline_seconds(job))
			ck_abort_msg("seed %d: job %d started late", (int)seed,
			             (int)job->request.id);
		if (job->request.was_held && !job->verdict.by_batch_plan &&
		    shares_joules(rig->occupancy, job->shares, job->verdict.share_count, 1, false) >
		            job->passed_joules * (1 + 1e-6))
			ck_abort_msg("seed %d: job %d ended on dearer nodes", (int)seed,
			             (int)job->request.id);
		held_count += job->request.was_held;
	}
	nodeset_destroy(partition);
	return held_count;
}

START_TEST(no_held_job_starts_late_or_on_dearer_nodes)
{
	size_t held_count = 0;

	for (uint64_t round = 0; round < 100; round++) {
		held_count += check_promises(round * MIX_COUNT + (uint64_t)_i);
		tear_down();
		set_up();
	}
	ck_assert_uint_gt(held_count, 200);
}
END_TEST

/* As a node that is powering down has it for a minute, or as a job of another scheduler for days.
 */
START_TEST(room_that_is_taken_is_lent_for_a_while_and_then_gone)
{
	rig_add_nodes(rig, 1, class_of_watts(500, 16), NODE_ALWAYS_ON);
	rig_add_nodes(rig, 1, class_of_watts(60, 16), NODE_ALWAYS_ON);
	rig_add_nodes(rig, 1, class_of_watts(900, 16), NODE_ALWAYS_ON);
	rig_open(rig);
	rig_occupy(rig, LEAN, 100 * HOUR);

	const struct rig_job *held = rig_submit(rig, WHOLE_NODE, 100 * HOUR);

	rig_run_until(rig, 4 * HOUR - 1);
	rig_occupy(rig, DEAR, _i ? 100 * HOUR : 61);
	rig_run_until(rig, 4 * HOUR);
	ck_assert_int_eq(held->verdict.kind, VERDICT_ROOM_LENT);
	rig_run_until(rig, INFINITY);
	ck_assert_double_eq(held->start_seconds, 4 * HOUR + (_i ? 900 : 60));
	ck_assert_uint_eq(rig_node_of(held), _i ? 2 : DEAR);
}
END_TEST

START_TEST(a_job_whose_room_fails_is_decided_anew)
{
	const struct rig_job *held = hold_a_job();

	rig_set_down(rig, DEAR, true);
	rig_decide(rig);
	ck_assert_int_eq(held->verdict.kind, VERDICT_BLOCKED);
	ck_assert_uint_eq(held->verdict.room_count, 0);
}
END_TEST

START_TEST(a_hold_ends_when_the_nodes_that_it_waits_for_are_drained)
{
	const struct rig_job *held = hold_a_job();

	rig_set_down(rig, LEAN, true);
	rig_decide(rig);
	ck_assert_int_eq(held->verdict.kind, VERDICT_START);
}
END_TEST

START_TEST(a_held_job_has_first_claim_to_its_room_after_a_restart)
{
	const struct rig_job *held = hold_a_job();
	struct rig_job *later = rig_submit(rig, cpus_on_one_node(1), 50 * HOUR);

	later->priority = 1;
	decider_destroy(rig->decider);
	rig->decider = decider_create(&rig->policy);
	rig_decide(rig);
	ck_assert_int_eq(held->verdict.kind, VERDICT_HOLD);
	ck_assert_int_eq(later->verdict.kind, VERDICT_KEPT_OUT);
}
END_TEST

START_TEST(a_hold_ends_when_many_jobs_could_use_its_room)
{
	const struct rig_job *held = hold_a_job();

	for (int i = 0; i < 64 + _i; i++)
		rig_submit(rig, (struct shape){ .nodes = 2 }, HOUR);
	rig_decide(rig);
	ck_assert_int_eq(held->verdict.kind, _i ? VERDICT_START : VERDICT_HOLD);
}
END_TEST

Suite *unit_suite(void)
{
	Suite *suite = suite_create("decide_promise");
	TCase *tests = tcase_create("all");

	tcase_set_timeout(tests, 120);
	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_add_test(tests, a_held_job_starts_before_a_reservation_closes_in);
	tcase_add_test(tests, the_delay_of_a_blocked_job_begins_when_it_has_room);
	tcase_add_test(tests,
	               the_delay_of_a_job_that_is_first_seen_late_began_when_it_was_eligible);
	tcase_add_loop_test(tests, a_later_job_does_not_take_a_held_jobs_room, 0, 2);
	tcase_add_test(tests, of_like_jobs_that_are_kept_out_each_keeps_its_own_bound);
	tcase_add_test(tests, a_later_job_may_borrow_it_until_the_deadline);
	tcase_add_loop_test(tests, it_may_do_so_behind_a_job_that_is_kept_out, 0, 2);
	tcase_add_test(tests, it_starts_before_a_later_job_of_higher_priority_takes_it);
	tcase_add_test(tests, a_job_that_only_just_fits_before_a_wide_one_is_not_held);
	tcase_add_loop_test(tests, no_held_job_starts_late_or_on_dearer_nodes, 0, MIX_COUNT);
	tcase_add_loop_test(tests, room_that_is_taken_is_lent_for_a_while_and_then_gone, 0, 2);
	tcase_add_test(tests, a_job_whose_room_fails_is_decided_anew);
	tcase_add_test(tests, a_hold_ends_when_the_nodes_that_it_waits_for_are_drained);
	tcase_add_test(tests, a_held_job_has_first_claim_to_its_room_after_a_restart);
	tcase_add_loop_test(tests, a_hold_ends_when_many_jobs_could_use_its_room, 0, 2);
	suite_add_tcase(suite, tests);
	return suite;
}
