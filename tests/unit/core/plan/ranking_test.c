/* ranking_test.c - precedence, working sets and divisible plans */

#include <math.h>

#include "core/plan/division.h"
#include "core/plan/ranking.h"
#include "tests/unit/core/plan/plan_audit.h"

/* The paper's first node does not belong in the best set here. */
static struct specimen *one_giant_and_twenty_dwarfs(void)
{
	struct specimen *specimen = specimen_create();

	specimen_add_nodes(specimen, 20,
	                   (struct node_class){ .working_watts = 14,
	                                        .idle_watts = 4,
	                                        .sleep_watts = 0,
	                                        .wake_seconds = 0,
	                                        .speed = 1,
	                                        .cpus = 1 },
	                   NODE_ALWAYS_ON);
	specimen_add_nodes(specimen, 1,
	                   (struct node_class){ .working_watts = 520,
	                                        .idle_watts = 20,
	                                        .sleep_watts = 0,
	                                        .wake_seconds = 0,
	                                        .speed = 10,
	                                        .cpus = 8 },
	                   NODE_ALWAYS_ON);
	return specimen;
}

START_TEST(the_paper_leads_with_the_best_node_alone)
{
	struct specimen *specimen = one_giant_and_twenty_dwarfs();
	struct ranking *ranking = ranking_create(&specimen->cluster, NULL, ALGORITHM_PAPER,
	                                         (struct work){ .unit = WORK_PER_NODE });

	ck_assert_uint_eq(ranking->ranks[0].node, 20);
	for (uint32_t i = 1; i <= 20; i++)
		ck_assert_uint_eq(ranking->ranks[i].node, i - 1);
	ck_assert_uint_eq(ranking->working_count, 21);
	ck_assert_double_eq(ranking->rest_watts, 100);
	ck_assert_double_eq(ranking->ranks[20].set_joules_per_work, 800.0 / 30);
	ranking_destroy(ranking);
	specimen_destroy(specimen);
}
END_TEST

START_TEST(the_refined_ranking_goes_by_cost_per_node_or_per_cpu)
{
	struct specimen *specimen = one_giant_and_twenty_dwarfs();
	const struct cluster *cluster = &specimen->cluster;
	struct ranking *by_node = ranking_create(cluster, NULL, ALGORITHM_REFINED,
	                                         (struct work){ .unit = WORK_PER_NODE });
	struct ranking *by_cpu = ranking_create(cluster, NULL, ALGORITHM_REFINED,
	                                        (struct work){ .unit = WORK_PER_CPU });

	ck_assert_uint_eq(by_node->ranks[20].node, 20);
	ck_assert_uint_eq(by_node->working_count, 20);
	ck_assert_double_eq(by_node->ranks[19].set_joules_per_work, 15);
	ck_assert_uint_eq(by_cpu->ranks[0].node, 20);
	ck_assert_uint_eq(by_cpu->working_count, 1);
	ranking_destroy(by_node);
	ranking_destroy(by_cpu);
	specimen_destroy(specimen);
}
END_TEST

START_TEST(unusable_nodes_are_not_ranked_but_still_draw_power)
{
	struct specimen *specimen = one_giant_and_twenty_dwarfs();
	struct nodeset *usable = specimen_add_set(specimen);

	nodeset_add(usable, 7);

	struct ranking *ranking = ranking_create(&specimen->cluster, usable, ALGORITHM_PAPER,
	                                         (struct work){ .unit = WORK_PER_NODE });

	ck_assert_uint_eq(ranking->count, 1);
	ck_assert_uint_eq(ranking->ranks[0].node, 7);
	ck_assert_double_eq(ranking->ranks[0].set_joules_per_work, 110);
	ranking_destroy(ranking);
	specimen_destroy(specimen);
}
END_TEST

static double least_over_all_sets(const struct cluster *cluster, double work_seconds)
{
	double least = INFINITY;

	for (unsigned set = 1; set < 1U << cluster->node_count; set++) {
		double watts = 0, speed = 0;

		for (size_t node = 0; node < cluster->node_count; node++) {
			const struct node_class *class = cluster_class_of(cluster, node);

			watts += set >> node & 1 ? class->working_watts : class->idle_watts;
			speed += set >> node & 1 ? class->speed : 0;
		}
		least = fmin(least, watts * work_seconds / speed);
	}
	return least;
}

START_TEST(the_refined_division_is_the_best_of_all_sets)
{
	struct dice dice = { (uint64_t)_i * 0x9e3779b97f4a7c15 };
	struct specimen *specimen =
		specimen_at_random(&dice, (struct dimensions){ 1 + (uint32_t)_i % 10, 5, 1, 0 });
	struct division *paper = division_create(&specimen->batch, ALGORITHM_PAPER);
	struct division *refined = division_create(&specimen->batch, ALGORITHM_REFINED);
	const double least = least_over_all_sets(&specimen->cluster, refined->work.seconds);
	double poured_seconds = 0;

	for (size_t i = 0; i < refined->portion_count; i++)
		poured_seconds += refined->portions[i].work_seconds;
	ck_assert(about_equal(poured_seconds, refined->work.seconds));
	ck_assert(about_equal(refined->energy_joules, least));
	ck_assert(about_equal(paper->lower_bound_joules, least));
	ck_assert(at_most(least, paper->energy_joules));
	division_destroy(paper);
	division_destroy(refined);
	specimen_destroy(specimen);
}
END_TEST

Suite *unit_suite(void)
{
	Suite *suite = suite_create("ranking");
	TCase *tcase = tcase_create("ranking");

	tcase_add_test(tcase, the_paper_leads_with_the_best_node_alone);
	tcase_add_test(tcase, the_refined_ranking_goes_by_cost_per_node_or_per_cpu);
	tcase_add_test(tcase, unusable_nodes_are_not_ranked_but_still_draw_power);
	tcase_add_loop_test(tcase, the_refined_division_is_the_best_of_all_sets, 0, 100);
	suite_add_tcase(suite, tcase);
	return suite;
}
