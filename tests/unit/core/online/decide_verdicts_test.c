/* decide_verdicts_test.c - small clusters and queues, and the verdicts that they must give */

#include <stdio.h>
#include <string.h>

#include "tests/unit/core/online/online_rig.h"

enum {
	MOST_NODES = RIG_MOST_CLASSES,
	MOST_JOBS = 4,
	NODE_CPUS = 6,
	HOUR = 3600,
	DAYS = 72 * HOUR,
};

/* The nodes are called n1, n2 and so on. */
struct scene_node {
	double watts;
	uint32_t weight;
	bool is_busy, is_asleep, is_slow;
};

/* Its time limit is its work. */
struct scene_job {
	uint32_t cpus;
	double work_seconds;
	bool has_no_delay, needs_speed;
	int priority;
};

/* The jobs come a second apart. The verdicts are those that stand after the last. */
struct scene {
	const char *title;
	struct scene_node nodes[MOST_NODES];
	struct scene_job jobs[MOST_JOBS];
	const char *verdicts;
};

static const struct scene scenes[] = {
	{ "the cheapest node is filled first",
	  { { .watts = 900 }, { .watts = 100 } },
	  { { 4, .work_seconds = 60 }, { 2, .work_seconds = 60 }, { 2, .work_seconds = 60 } },
	  "start n2, start n2, start n1" },
	{ "a heavier node is not taken for its watts",
	  { { .watts = 900 }, { 100, .weight = 1000 } },
	  { { 1, .work_seconds = DAYS } },
	  "start n1" },
	{ "nor is it waited for",
	  { { .watts = 900 }, { 100, .weight = 1000, .is_busy = true } },
	  { { 1, .work_seconds = DAYS } },
	  "start n1" },
	{ "a lighter node is woken in place of a dear one that is awake",
	  { { 900, .weight = 2 }, { 100, .weight = 1, .is_asleep = true } },
	  { { 1, .work_seconds = HOUR } },
	  "start n2" },
	{ "but not for a job that may not wait",
	  { { 900, .weight = 2 }, { 100, .weight = 1, .is_asleep = true } },
	  { { 1, HOUR, .has_no_delay = true } },
	  "start n1" },
	{ "which still gets the cheapest if all sleep",
	  { { 900, .is_asleep = true }, { 100, .is_asleep = true } },
	  { { 1, HOUR, .has_no_delay = true } },
	  "start n2" },
	{ "a job gets no node slower than is safe",
	  { { .watts = 900 }, { 100, .is_slow = true } },
	  { { 1, 60, .needs_speed = true }, { 1, .work_seconds = 60 } },
	  "start n1, start n2" },
	{ "unless that is stock's choice",
	  { { 100, .is_slow = true }, { .watts = 900 } },
	  { { 1, 60, .needs_speed = true } },
	  "start n1" },
	{ "a long job waits for a cheap node, and a short one does not",
	  { { 100, .is_busy = true }, { .watts = 900 } },
	  { { 3, .work_seconds = DAYS }, { 3, .work_seconds = 60 } },
	  "hold n2 for n1, start n2" },
	{ "a class that is hardly cheaper is not what it waits for",
	  { { 100, .is_busy = true }, { 890, .is_busy = true }, { .watts = 900 } },
	  { { 6, .work_seconds = DAYS } },
	  "hold n3 for n1" },
	{ "one that gives most of the saving is",
	  { { 100, .is_busy = true }, { 300, .is_busy = true }, { .watts = 900 } },
	  { { 6, .work_seconds = DAYS } },
	  "hold n3 for n1 n2" },
	{ "a later job is placed as if the held one ran",
	  { { 100, .is_busy = true }, { .watts = 500 }, { .watts = 900 } },
	  { { 6, .work_seconds = DAYS }, { 1, DAYS, .has_no_delay = true } },
	  "hold n2 for n1, start n3" },
	{ "a short job borrows the room",
	  { { 100, .is_busy = true }, { .watts = 900 } },
	  { { 6, .work_seconds = DAYS }, { 1, .work_seconds = 60 } },
	  "lent n2 for n1, start n2" },
	{ "but not if it had better wait itself",
	  { { 100, .is_busy = true }, { .watts = 900 } },
	  { { 6, .work_seconds = DAYS }, { 6, .work_seconds = 3 * HOUR } },
	  "hold n2 for n1, kept out" },
	{ "a long job is kept out",
	  { { 100, .is_busy = true }, { .watts = 900 } },
	  { { 6, .work_seconds = DAYS }, { 1, .work_seconds = DAYS } },
	  "hold n2 for n1, kept out" },
	{ "one that may not wait makes the held job start first",
	  { { 100, .is_busy = true }, { .watts = 900 } },
	  { { 6, .work_seconds = DAYS }, { 1, DAYS, .has_no_delay = true } },
	  "start n2, blocked" },
	{ "one of higher priority is kept out like any other",
	  { { 100, .is_busy = true }, { .watts = 900 } },
	  { { 6, .work_seconds = DAYS }, { 1, DAYS, .priority = 1 } },
	  "hold n2 for n1, kept out" },
	{ "a job that has nodes cheaper than the mean waits for no others",
	  { { 100, .is_busy = true }, { .watts = 300 }, { .watts = 900 } },
	  { { 6, .work_seconds = DAYS } },
	  "start n2" },
	{ "one that has dearer ones does",
	  { { 100, .is_busy = true }, { .watts = 700 }, { .watts = 900 } },
	  { { 6, .work_seconds = DAYS } },
	  "hold n2 for n1" },
	{ "no job is held where work adds no watts",
	  { { 10, .is_busy = true }, { 10, .is_slow = true } },
	  { { 6, .work_seconds = DAYS } },
	  "start n2" },
	{ "no job is held on equal nodes",
	  { { 500, .is_busy = true }, { .watts = 500 } },
	  { { 6, .work_seconds = DAYS }, { 1, .work_seconds = 60 }, { 7, .work_seconds = 60 } },
	  "start n2, blocked, blocked" },
};

static void print_verdict(FILE *out, const struct rig_job *job)
{
	static const char *const names[] = {
		[VERDICT_START] = "start",       [VERDICT_COLLECT] = "collect",
		[VERDICT_HOLD] = "hold",         [VERDICT_ROOM_LENT] = "lent",
		[VERDICT_KEPT_OUT] = "kept out", [VERDICT_IN_BATCH_PLAN] = "planned",
		[VERDICT_BLOCKED] = "blocked",   [VERDICT_UNFIT] = "unfit",
	};
	const struct verdict *verdict = &job->verdict;

	fputs(names[verdict->kind], out);
	if (verdict->kind == VERDICT_START)
		fprintf(out, " n%u", rig_node_of(job) + 1);
	else if (verdict->room_count)
		fprintf(out, " n%u for", verdict->room->node + 1);
	for (size_t node = 0; verdict->awaited && node < verdict->awaited->node_count; node++) {
		if (nodeset_has(verdict->awaited, node))
			fprintf(out, " n%zu", node + 1);
	}
}

static struct rig *rig_of(const struct scene *scene)
{
	struct rig *rig = rig_create();

	for (const struct scene_node *node = scene->nodes;
	     node < scene->nodes + MOST_NODES && node->watts > 0; node++) {
		struct node_class class = class_of_watts(node->watts, NODE_CPUS);

		class.speed = node->is_slow ? 0.5 : 1;
		rig_add_nodes(rig, 1, class, node->is_asleep ? NODE_ASLEEP : NODE_ALWAYS_ON);
		rig_weigh_nodes(rig, node->weight);
	}
	rig_open(rig);
	for (uint32_t node = 0; node < rig->cluster.node_count; node++) {
		if (scene->nodes[node].is_busy)
			rig_occupy(rig, node, DAYS);
	}
	return rig;
}

static void submit(struct rig *rig, const struct scene_job *described)
{
	struct rig_job *job =
		rig_submit(rig, (struct shape){ .cpus = described->cpus }, described->work_seconds);

	job->priority = described->priority;
	job->request.limit_seconds = described->work_seconds;
	job->request.least_speed = described->needs_speed;
	job->request.may_wake = !described->has_no_delay;
	if (described->has_no_delay)
		job->request.max_delay_seconds = 0;
}

START_TEST(each_scene_gives_its_verdicts)
{
	const struct scene *scene = &scenes[_i];
	struct rig *rig = rig_of(scene);
	const size_t first = rig->job_count;
	char text[256];
	FILE *out = fmemopen(text, sizeof(text), "w");

	for (size_t i = 0; i < MOST_JOBS && scene->jobs[i].cpus; i++) {
		rig->now_seconds++;
		submit(rig, &scene->jobs[i]);
		rig_decide(rig);
	}
	for (size_t i = first; i < rig->job_count; i++) {
		fputs(i > first ? ", " : "", out);
		print_verdict(out, &rig->jobs[i]);
	}
	fclose(out);
	ck_assert_msg(strcmp(text, scene->verdicts) == 0, "%s: \"%s\", and not \"%s\"",
	              scene->title, text, scene->verdicts);
	rig_destroy(rig);
}
END_TEST

Suite *unit_suite(void)
{
	Suite *suite = suite_create("decide_verdicts");
	TCase *tests = tcase_create("all");

	tcase_add_loop_test(tests, each_scene_gives_its_verdicts, 0,
	                    sizeof(scenes) / sizeof(*scenes));
	suite_add_tcase(suite, tests);
	return suite;
}
