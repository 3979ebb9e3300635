/* plan_reference_test.c - the planner on solved cases, which are not part of the repository
 *
 * They are looked for in $SHARED_DIR, or else in ../shared beside the source tree.
 */

#include <json.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/plan/division.h"
#include "tests/unit/core/plan/plan_audit.h"

enum {
	EXIT_SKIPPED = 77 /* to automake */
};

struct cases {
	FILE *file;
	char *line;
	size_t line_size;
	struct json_object *row;
};

static const char *path_of(const char *name)
{
	static char path[PATH_MAX];
	const char *shared = getenv("SHARED_DIR"), *source = getenv("srcdir"); /* from automake */

	if (shared)
		snprintf(path, sizeof(path), "%s/data/cases/%s", shared, name);
	else
		snprintf(path, sizeof(path), "%s/../shared/data/cases/%s", source ? source : "..",
		         name);
	return path;
}

static struct cases cases_open(const char *name)
{
	const struct cases cases = { .file = fopen(path_of(name), "r") };

	ck_assert_msg(cases.file, "cannot read %s", path_of(name));
	return cases;
}

/* Closes the file after its last row. */
static bool cases_next(struct cases *cases)
{
	json_object_put(cases->row);
	if (getline(&cases->line, &cases->line_size, cases->file) < 0) {
		free(cases->line);
		fclose(cases->file);
		return false;
	}
	cases->row = json_tokener_parse(cases->line);
	ck_assert_ptr_nonnull(cases->row);
	return true;
}

static double number(const struct json_object *object, const char *key)
{
	return json_object_get_double(json_object_object_get(object, key));
}

static const char *text(const struct json_object *object, const char *key)
{
	return json_object_get_string(json_object_object_get(object, key));
}

/* A row lists its nodes, or counts machines that cost a watt whether they work or not. */
static struct specimen *specimen_of(const struct json_object *row)
{
	const struct json_object *nodes = json_object_object_get(row, "nodes");
	const struct json_object *jobs = json_object_object_get(row, "job_seconds");
	struct specimen *specimen = specimen_create();

	if (!nodes)
		specimen_add_nodes(specimen, (size_t)number(row, "machines"),
		                   (struct node_class){ .working_watts = 1, .idle_watts = 1 },
		                   NODE_ALWAYS_ON);
	for (size_t i = 0; nodes && i < json_object_array_length(nodes); i++) {
		const struct json_object *node = json_object_array_get_idx(nodes, i);
		const struct node_class class = { .working_watts = number(node, "working_watts"),
			                          .idle_watts = number(node, "idle_watts"),
			                          .speed = number(node, "speed") };

		specimen_add_nodes(specimen, 1, class, NODE_ALWAYS_ON);
	}
	for (size_t i = 0; i < json_object_array_length(jobs); i++)
		specimen_add_jobs(specimen, 1,
		                  json_object_get_double(json_object_array_get_idx(jobs, i)),
		                  (struct shape){ 0, 1 });
	return specimen;
}

/* The rows give four decimals. */
static void assert_figure(const struct json_object *row, const char *key, double joules)
{
	ck_assert_msg(fabs(joules - number(row, key)) <= 1e-4 + 1e-9 * joules, "%s: %s is not %f",
	              text(row, "name"), key, joules);
}

START_TEST(every_figure_of_every_solved_batch_is_matched)
{
	struct cases cases = cases_open(_i ? "paper-limits.jsonl" : "small-batches.jsonl");
	size_t count = 0;

	for (; cases_next(&cases); count++) {
		struct specimen *specimen = specimen_of(cases.row);
		struct plan *paper = audited_plan(&specimen->batch, ALGORITHM_PAPER);
		struct plan *refined = audited_plan(&specimen->batch, ALGORITHM_REFINED);
		struct division *division = division_create(&specimen->batch, ALGORITHM_REFINED);

		assert_figure(cases.row, "paper_joules", paper->energy_joules);
		assert_figure(cases.row, "optimal_joules", refined->energy_joules);
		assert_figure(cases.row, "divisible_joules", division->energy_joules);
		ck_assert(at_most(division->energy_joules, paper->lower_bound_joules));
		ck_assert(at_most(paper->lower_bound_joules, refined->energy_joules));
		plan_destroy(paper);
		plan_destroy(refined);
		division_destroy(division);
		specimen_destroy(specimen);
	}
	ck_assert_uint_gt(count, 0);
}
END_TEST

START_TEST(published_makespans_are_neared_and_never_undercut)
{
	struct cases cases = cases_open("makespan.jsonl");
	double excess = 0, count = 0;

	while (cases_next(&cases)) {
		if (strcmp(text(cases.row, "set"), _i ? "berndt" : "frangioni") != 0)
			continue;

		const double optimum = number(cases.row, "optimal_makespan");
		struct specimen *specimen = specimen_of(cases.row);
		struct plan *plan = plan_create(&specimen->batch, ALGORITHM_REFINED);

		ck_assert_double_ge(plan->makespan_seconds, optimum);
		ck_assert(
			at_most(plan->lower_bound_joules, optimum * number(cases.row, "machines")));
		excess += plan->makespan_seconds / optimum - 1;
		count++;
		plan_destroy(plan);
		specimen_destroy(specimen);
	}
	ck_assert_double_lt(excess, 0.0005 * count);
}
END_TEST

Suite *unit_suite(void)
{
	if (access(path_of(""), R_OK) != 0) {
		printf("no solved cases in %s\n", path_of(""));
		exit(EXIT_SKIPPED);
	}

	Suite *suite = suite_create("plan reference");
	TCase *tcase = tcase_create("solved cases");

	tcase_set_timeout(tcase, 120);
	tcase_add_loop_test(tcase, every_figure_of_every_solved_batch_is_matched, 0, 2);
	tcase_add_loop_test(tcase, published_makespans_are_neared_and_never_undercut, 0, 2);
	suite_add_tcase(suite, tcase);
	return suite;
}
