/* slurm_conf_test.c - a node's GRES, and the nodes that meet a constraint */

#include <string.h>

#include "cli/slurm_conf/constraint.h"
#include "cli/slurm_conf/gres_text.h"
#include "tests/unit/unit.h"

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof(*(array))))

static const struct {
	const char *list, *type;
	struct gres_gpus gpus;
} gres_lists[] = {
	{ "", "", { 0, 0, 0 } },
	{ "gpu", "", { GPU_PARTS, 0, 0 } },
	{ "gpu:a100", "", { GPU_PARTS, 0, 0 } },
	{ "gpu:a100:4(S:0,1),gpu:2080ti:2,lustre:no_consume:4G", "", { 6 * GPU_PARTS, 0, 0 } },
	{ "gpu:a100:4(S:0,1),gpu:2080ti:2", "2080TI", { 2 * GPU_PARTS, 0, 0 } },
	{ "gpu:3090:no_consume:2,gpumem:24", "3090", { 2 * GPU_PARTS, 0, 0 } },
	{ "gpu:1g.10gb:4,gpu:a100_3g.40gb:1", "", { GPU_PARTS, 0, 0 } },
	{ "gpu:2,shard:16,mps:1K", "", { 2 * GPU_PARTS, 16, 1024 } },
};

START_TEST(gpus_are_counted_by_type)
{
	const struct gres_gpus gpus = gres_count_gpus(gres_lists[_i].list, gres_lists[_i].type);

	ck_assert_uint_eq(gpus.parts, gres_lists[_i].gpus.parts);
	ck_assert_uint_eq(gpus.shards, gres_lists[_i].gpus.shards);
	ck_assert_uint_eq(gpus.mps, gres_lists[_i].gpus.mps);
}
END_TEST

static const struct site_node nodes[] = {
	{ .name = "a", .features = "intel,ib" }, { .name = "b", .features = "intel" },
	{ .name = "c", .features = "amd,ib" },   { .name = "d", .features = "amd,ib" },
	{ .name = "e", .features = "" },
};

static const struct {
	const char *constraint, *node_names;
	enum constraint_reading reading;
} constraints[] = {
	{ "", "abcde", CONSTRAINT_EXACT },
	{ "intel", "ab", CONSTRAINT_EXACT },
	{ "int", "", CONSTRAINT_EXACT },
	{ "intel&ib", "a", CONSTRAINT_EXACT },
	{ "intel,ib", "a", CONSTRAINT_EXACT },
	{ "intel|amd", "abcd", CONSTRAINT_EXACT },
	{ "intel|amd&ib", "acd", CONSTRAINT_EXACT },
	{ "intel|(amd&ib)", "abcd", CONSTRAINT_EXACT },
	{ "[intel|amd]&ib", "acd", CONSTRAINT_LOOSENED },
	{ "[intel*1&amd*2]", "abcd", CONSTRAINT_LOOSENED },
	{ "amd*1", "abcde", CONSTRAINT_LOOSENED },
	{ "intel&", "", CONSTRAINT_INVALID },
	{ "(intel", "", CONSTRAINT_INVALID },
	{ "intel)", "", CONSTRAINT_INVALID },
	{ "amd*", "", CONSTRAINT_INVALID },
};

START_TEST(a_constraint_picks_its_nodes)
{
	struct site_conf conf = { 0 };
	struct nodeset *set = nodeset_create(COUNT_OF(nodes));
	char names[COUNT_OF(nodes) + 1] = "";

	for (int i = 0; i < COUNT_OF(nodes); i++)
		site_conf_add_node(&conf, &nodes[i]);
	ck_assert_int_eq(constraint_nodes(&conf, constraints[_i].constraint, set),
	                 constraints[_i].reading);
	for (size_t i = 0, count = 0; i < conf.node_count; i++) {
		if (nodeset_has(set, i))
			names[count++] = *conf.nodes[i].name;
	}
	ck_assert_str_eq(names, constraints[_i].node_names);
	nodeset_destroy(set);
	site_conf_release(&conf);
}
END_TEST

Suite *unit_suite(void)
{
	Suite *suite = suite_create("slurm_conf");
	TCase *tests = tcase_create("all");

	tcase_add_loop_test(tests, gpus_are_counted_by_type, 0, COUNT_OF(gres_lists));
	tcase_add_loop_test(tests, a_constraint_picks_its_nodes, 0, COUNT_OF(constraints));
	suite_add_tcase(suite, tests);
	return suite;
}
