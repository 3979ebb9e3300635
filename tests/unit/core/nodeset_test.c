/* nodeset_test.c - node sets against arrays of bool */

#include "core/nodeset.h"
#include "tests/unit/unit.h"

enum {
	MOST_NODES = 200
};

static struct nodeset *random_set(struct dice *dice, size_t node_count, bool *members)
{
	struct nodeset *set = nodeset_create(node_count);

	for (size_t node = 0; node < node_count; node++) {
		members[node] = dice_below(dice, 8) == 0;
		nodeset_add(set, node);
		if (!members[node])
			nodeset_remove(set, node);
	}
	return set;
}

START_TEST(walking_visits_each_member_once)
{
	struct dice dice = { (uint64_t)_i };
	const size_t node_count = dice_below(&dice, MOST_NODES);
	bool members[MOST_NODES] = { false };
	struct nodeset *set = random_set(&dice, node_count, members);
	size_t next = nodeset_next(set, 0), count = 0;

	for (size_t node = 0; node < node_count; node++) {
		if (!members[node])
			continue;
		ck_assert_uint_eq(next, node);
		next = nodeset_next(set, node + 1);
		count++;
	}
	ck_assert_uint_eq(next, node_count);
	ck_assert_uint_eq(nodeset_count(set), count);
	nodeset_destroy(set);
}
END_TEST

START_TEST(set_algebra_holds)
{
	struct dice dice = { (uint64_t)_i };
	const size_t node_count = dice_below(&dice, MOST_NODES);
	bool in_a[MOST_NODES] = { false }, in_b[MOST_NODES] = { false };
	struct nodeset *a = random_set(&dice, node_count, in_a);
	struct nodeset *b = random_set(&dice, node_count, in_b);
	struct nodeset *both = nodeset_copy(a), *rest = nodeset_copy(a);

	nodeset_intersect(both, b);
	nodeset_subtract(rest, b);
	for (size_t node = 0; node < node_count; node++) {
		ck_assert(nodeset_has(both, node) == (in_a[node] && in_b[node]));
		ck_assert(nodeset_has(rest, node) == (in_a[node] && !in_b[node]));
	}
	ck_assert(nodeset_overlaps(a, b) == (nodeset_count(both) > 0));
	nodeset_unite(rest, both);
	ck_assert(nodeset_equal(rest, a));
	nodeset_destroy(a);
	nodeset_destroy(b);
	nodeset_destroy(both);
	nodeset_destroy(rest);
}
END_TEST

Suite *unit_suite(void)
{
	Suite *suite = suite_create("nodeset");
	TCase *properties = tcase_create("properties");

	tcase_add_loop_test(properties, walking_visits_each_member_once, 0, 30);
	tcase_add_loop_test(properties, set_algebra_holds, 0, 30);
	suite_add_tcase(suite, properties);
	return suite;
}
