/* trace_test.c - what a job keeps of its log, in each format */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "cli/trace/gpu_shares.h"
#include "cli/trace/period.h"
#include "cli/trace/trace_file.h"
#include "tests/unit/unit.h"

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof(*(array))))

enum {
	MAY_3 = 1714694400, /* 2024, at midnight UTC */
	HOUR = 3600,
	DAY = 24 * HOUR,
};

static struct trace trace;

static void use_zone(const char *zone)
{
	setenv("TZ", zone, 1);
	tzset();
}

static void set_up(void)
{
	trace = (struct trace){ .name = "log" };
	use_zone("UTC");
}

static void tear_down(void)
{
	trace_release(&trace);
}

/* Reads the log, which must give so many jobs and no malformed row. */
static const struct trace_job *read_log(size_t job_count, const char *header, const char *rows)
{
	const int fd = memfd_create("log", 0);
	struct conf_error error;

	dprintf(fd, "%s\n%s\n", header, rows);
	lseek(fd, 0, SEEK_SET);
	ck_assert_msg(trace_read(&trace, fd, NULL, &error), "%s", error.text);
	ck_assert_msg(!trace.skipped[SKIP_MALFORMED], "%s", trace.first_malformed.text);
	ck_assert_uint_eq(trace.job_count, job_count);
	close(fd);
	return trace.jobs;
}

/* The same job, as each release and each kind of dump gives it. */
#define JSON_JOB(state, limit, more)                                                               \
	"{\"account\": \"phys\", \"allocation_nodes\": 2, \"constraints\": \"a|b\", \"job_id\": "  \
	"7,"                                                                                       \
	"\"name\": \"}\\\"[\", \"partition\": \"gpu\", \"qos\": \"long\", \"state\": "             \
	"{\"current\":" state                                                                      \
	"}, \"steps\": [{\"time\": {\"elapsed\": 1}}], \"time\": {\"elapsed\": 600,"               \
	"\"eligible\": 1714694460, \"end\": 1714695120, \"start\": 1714694520, \"submission\":"    \
	"1714694400, \"limit\":" limit "}, \"tres\": {\"allocated\": [{\"type\": \"cpu\","         \
	"\"name\": null, \"count\": 8}, {\"type\": \"energy\", \"count\": -2}, {\"type\":"         \
	"\"mem\", \"name\": \"\", \"count\": 16384}, {\"type\": \"gres\", \"name\": \"gpu\","      \
	"\"count\": 4}], \"requested\": [{\"type\": \"gres\", \"name\": \"gpu:a100\","             \
	"\"count\": 4}]}" more "}"
#define SET_LIMIT "{\"set\": true, \"infinite\": false, \"number\": 20}"

static const char *const one_job[][2] = {
	{ "JobID|JobName|Account|Partition|QOS|Constraints|Submit|Eligible|Start|Elapsed|Timelimit|"
	  "ReqTRES|AllocTRES",
	  "7|x|phys|gpu|long|a|b|2024-05-03T00:00:00|2024-05-03T00:01:00|2024-05-03T00:02:00|"
	  "00:10:00|00:20:00|cpu=8,gres/gpu:a100=4|cpu=8,gres/gpu:a100=4,gres/"
	  "gpu=4,mem=16G,node=2" },
	{ "NodeList,Account,Partition,QOS,Constraints,Eligible,Start,ElapsedRaw,TimelimitRaw,"
	  "ReqTRES,AllocTRES,JobName",
	  "n[1,3],phys,gpu,long,a|b,1714694460,1714694520,600,20,cpu=1,gres/gpu:a100=4,node=1,"
	  "billing=8,cpu=8,gres/gpu=4,mem=16384M,node=2,mem=1,b" },
	{ "Job Name;account;part;qos;constr;submit;start;elapsed;time;req_tres;alloc tres",
	  "\"a \"\";\"\" b\";phys;gpu;long;a|b;03.05.2024 00:01;03.05.2024 00:02;0 days 00:10:00;"
	  "0:20:00;gres/gpu:a100=4;cpu=8,mem=16G,node=2" },
	{ "{\"meta\": {\"jobs\": [1]}, \"errors\": [], \"jobs\": [",
	  JSON_JOB("\"COMPLETED\"", "20", "") "]}" },
	{ "{\"jobs\": [", JSON_JOB("\"COMPLETED\"", SET_LIMIT, "") "], \"warnings\": []}" },
	{ "{\"jobs\": [",
	  JSON_JOB("[\"TIMEOUT\", \"REQUEUED\"]", SET_LIMIT, ", \"sluid\": \"s\"") "]}" },
	{ "[", JSON_JOB("[\"FAILED\"]", "20", "") "]" },
	{ JSON_JOB("[\"FAILED\"]", "20", ""), JSON_JOB("[\"FAILED\"]", "20", "") },
};

START_TEST(a_job_keeps_what_it_asked_for)
{
	const struct trace_job *job = read_log(1, one_job[_i][0], one_job[_i][1]);

	ck_assert_double_eq(job->submit_seconds, MAY_3 + 60);
	ck_assert_double_eq(job->start_seconds, MAY_3 + 120);
	ck_assert_double_eq(job->run_seconds, 600);
	ck_assert_double_eq(job->limit_seconds, 1200);
	ck_assert_uint_eq(job->shape.cpus, 8);
	ck_assert_uint_eq(job->shape.nodes, 2);
	ck_assert_double_eq(trace_job_memory_mib(job, 8, 2), 16384);
	ck_assert_uint_eq(job->gpu_parts / GPU_PARTS, 4);
	ck_assert_str_eq(trace_name(&trace, job->gpu_type), "a100");
	ck_assert_str_eq(trace_name(&trace, job->partition), "gpu");
	ck_assert_str_eq(trace_name(&trace, job->qos), "long");
	ck_assert_str_eq(trace_name(&trace, job->account), "phys");
	ck_assert_str_eq(trace_name(&trace, job->constraints), "a|b");
	ck_assert(!trace.is_undated);
}
END_TEST

/* The last job of each has bars in its name, and is in the partition main. */
static const struct {
	const char *header, *rows, *constraints;
	size_t job_count;
} barred_names[] = {
	{ "Submit|Elapsed|NCPUS|JobName|Partition|Constraints", "0|10:00|1|a|b|main|", "", 1 },
	{ "Submit|Elapsed|NCPUS|JobName|Partition|Constraints|", "0|10:00|1|a|b|main||", "", 1 },
	{ "Submit|Elapsed|NCPUS|JobName|Partition|Constraints",
	  "0|10:00|1|a|main|\n1|10:00|1|a|b|c|main|x|y", "x|y", 2 },
};

START_TEST(a_bar_in_a_name_shifts_no_column)
{
	const size_t count = barred_names[_i].job_count;
	const struct trace_job *last =
		read_log(count, barred_names[_i].header, barred_names[_i].rows) + count - 1;

	ck_assert_str_eq(trace_name(&trace, last->partition), "main");
	ck_assert_str_eq(trace_name(&trace, last->constraints), barred_names[_i].constraints);
}
END_TEST

static const char *const no_limits[] = {
	"[" JSON_JOB("\"FAILED\"", "null", "") "]",
	"[" JSON_JOB("\"FAILED\"", "4294967295", "") "]",
	"[" JSON_JOB("\"FAILED\"", "\"Infinity\"", "") "]",
	"[" JSON_JOB("\"FAILED\"", "{\"set\": false, \"infinite\": true, \"number\": 0}", "") "]",
};

START_TEST(every_release_has_its_way_to_say_unlimited)
{
	ck_assert(isinf(read_log(1, "", no_limits[_i])->limit_seconds));
}
END_TEST

static const struct {
	const char *fields;
	uint32_t sevenths;
} gpu_requests[] = {
	{ "cpu=2,gres/gpumem=80G,gres/gpuutil=90|||", 0 },
	{ "gres/gpu=2|gres/gpu=1||", 14 },
	{ "gres/gpu:a100=1,gres/gpu:v100=2,gres/gpu=3|||", 21 },
	{ "gres/gpu:a100=1,gres/gpu=3|||", 21 },
	{ "gres/gpu:3g.40gb=1,gres/gpu:1g.10gb=1,gres/gpu=2|gres/gpu=2||", 4 },
	{ "cpu=2|gres/gpu:a100=2||", 14 },
	{ "||gpu:v100:4|gpu:2", 28 },
	{ "|||gpu:3", 42 },
	{ "gres/shard:a100=2,gres/shard=2|||", 1 },
	{ "gres/mps=100|||", 2 },
};

START_TEST(every_way_to_ask_for_gpus_counts)
{
	struct site_conf site = { 0 };
	char row[200];

	snprintf(row, sizeof(row), "0|10:00|2|%s", gpu_requests[_i].fields);
	read_log(1, "Submit|Elapsed|NNodes|AllocTRES|ReqTRES|AllocGRES|ReqGRES", row);
	site_conf_add_node(&site,
	                   &(struct site_node){ .name = "n", .gres = "gpu:2,shard:28,mps:700" });
	gpu_shares_size(&trace, &site);
	ck_assert_uint_eq(trace.jobs->gpu_parts, gpu_requests[_i].sevenths * GPU_PARTS / 7);
	site_conf_release(&site);
}
END_TEST

static const struct {
	const char *row;
	enum memory_scope scope;
	double total_mib;
} memory_requests[] = {
	{ "0|10:00|8|2|", MEMORY_UNKNOWN, 0 },
	{ "0|10:00|8|2|0?", MEMORY_UNKNOWN, 0 },
	{ "0|10:00|8|2|0n", MEMORY_WHOLE_NODE, 0 },
	{ "0|10:00|8|2|1.50T", MEMORY_PER_JOB, 1572864 },
	{ "0|10:00|8|2|2Gn", MEMORY_PER_NODE, 4096 },
	{ "0|10:00|8|2|500Mc", MEMORY_PER_CPU, 4000 },
	{ "0|10:00|8|2|2147486648Mn", MEMORY_PER_CPU, 24000 },
};

START_TEST(memory_is_per_job_node_or_cpu)
{
	const struct trace_job *job =
		read_log(1, "Submit|Elapsed|NCPUS|NNodes|ReqMem", memory_requests[_i].row);

	ck_assert_int_eq(job->memory_scope, memory_requests[_i].scope);
	ck_assert_double_eq(trace_job_memory_mib(job, 8, 2), memory_requests[_i].total_mib);
}
END_TEST

START_TEST(swf_gives_its_date_names_wait_and_memory)
{
	const struct trace_job *jobs = read_log(
		2, "; UnixStartTime: 1714694400\n; Queue: 1 short (test)\n;Partition: 2 fat",
		"1 10 5 60 2 -1 -1 2 -1 2048 1 1 1 1 1 2 -1 -1\n"
		"2 20 -1 60 2 -1 4096 2 -1 -1 1 1 1 1 3 -1 -1 -1");

	ck_assert_double_eq(trace.origin_seconds, MAY_3);
	ck_assert_double_eq(jobs[0].start_seconds, 15);
	ck_assert_double_eq(trace_job_memory_mib(&jobs[0], 2, 1), 4);
	ck_assert_str_eq(trace_name(&trace, jobs[0].qos), "short");
	ck_assert_str_eq(trace_name(&trace, jobs[0].partition), "fat");
	ck_assert(isnan(jobs[1].start_seconds) && jobs[1].memory_scope == MEMORY_UNKNOWN);
	ck_assert_str_eq(trace_name(&trace, jobs[1].qos), "3");
	ck_assert_uint_eq(jobs[1].partition, 0);
}
END_TEST

/* Each gives jobs on 3 and 13 May 2024 at 20:00. */
static const char *const spelt_times[] = {
	"2024-05-03 20:00:00.000|10:00|1\n2024-05-13T22:00:00+02:00|10:00|1",
	"5/3/2024 8:00 PM|10:00|1\n5/13/24 20:00|10:00|1",
	"03/05/2024 20:00|10:00|1\n13/05/2024 20:00:00|10:00|1",
	"45415.833333333|10:00|1\n45425.833333333|10:00|1",
};

START_TEST(the_whole_dump_settles_what_a_time_means)
{
	const struct trace_job *jobs = read_log(2, "Submit|Elapsed|NCPUS", spelt_times[_i]);

	ck_assert_double_eq(jobs[0].submit_seconds, MAY_3 + 20 * HOUR);
	ck_assert_double_eq(jobs[1].submit_seconds, MAY_3 + 20 * HOUR + 10 * DAY);
}
END_TEST

START_TEST(local_times_follow_the_clock_change)
{
	use_zone("CET-1CEST,M3.5.0,M10.5.0/3");

	const struct trace_job *job = read_log(1, "Submit|Start|End|NCPUS",
	                                       "2024-03-31T01:00:00|2024-03-31T01:00:00|"
	                                       "2024-03-31T04:00:00|1");

	ck_assert_double_eq(job->submit_seconds, 1711843200);
	ck_assert_double_eq(job->run_seconds, 2 * HOUR);
}
END_TEST

static const struct {
	const char *header, *rows;
	size_t job_count, step_count, repeat_count;
	double first_run_seconds;
} overlaps[] = {
	/* Still running for the first dump. */
	{ "JobID|Submit|ElapsedRaw|NCPUS", "1|0|50|1\n1|0|90|1", 1, 0, 1, 90 },
	/* Requeued, and the tasks of an array. */
	{ "JobID|Submit|ElapsedRaw|NCPUS", "1|0|50|1\n1|60|90|1\n2_1|70|9|1\n2_2|70|9|1", 4, 0, 0,
	  50 },
	{ "JobID|Submit|Start|End|NCPUS", "1|0|10|50|1\n1|0|500|540|1", 2, 0, 0, 40 },
	/* In pieces, from --truncate. */
	{ "JobID|Submit|Start|End|NCPUS", "1|0|100|130|1\n1|0|10|99|1", 1, 0, 1, 120 },
	/* The second dump has other columns. */
	{ "JobID|Submit|ElapsedRaw|NCPUS", "1|5|50|2\nNCPUS,Submit,JobID,Elapsed\n2,5,1,00:00:50",
	  1, 0, 1, 50 },
	{ "Submit|ElapsedRaw|NCPUS", "0|50|1\n0|50|1\nSubmit|ElapsedRaw|NCPUS\n0|50|1\n9|7|1", 3, 0,
	  1, 50 },
	/* Ids that were taken for numbers, with steps. */
	{ "JobID|User|Submit|ElapsedRaw|NCPUS", "1.0|u|0|50|1\n1.0||1|40|1\n1.1||2|9|1", 1, 2, 0,
	  50 },
	{ "JobID|User|Submit|ElapsedRaw|NCPUS", "1|u|0|50|1\n1||1|40|1\n2||2|9|1", 2, 1, 0, 50 },
	{ "JobID|Submit|ElapsedRaw|NCPUS", "1|0|50|1\n1.0|1|40|1\n2.0|2|9|1", 1, 2, 0, 50 },
	{ "Partition|Submit|ElapsedRaw|NCPUS", "main|0|50|1\n|0|50|1\n|1|20|1", 1, 2, 0, 50 },
};

START_TEST(each_run_counts_once)
{
	const struct trace_job *job =
		read_log(overlaps[_i].job_count, overlaps[_i].header, overlaps[_i].rows);

	ck_assert_uint_eq(trace.skipped[SKIP_STEP], overlaps[_i].step_count);
	ck_assert_uint_eq(trace.skipped[SKIP_REPEAT], overlaps[_i].repeat_count);
	ck_assert_double_eq(job->run_seconds, overlaps[_i].first_run_seconds);
}
END_TEST

static const struct {
	const char *text;
	double ago_seconds; /* NAN if it is refused */
} moments[] = {
	{ "90days", 90 * DAY }, { "1hour", HOUR },     { "now-2weeks", 14 * DAY },
	{ "1.5 h", 5400 },      { "30min", 1800 },     { "3months", 90 * DAY },
	{ "now", 0 },           { "2024-05-02", DAY }, { "2024-05-02T23:00", HOUR },
	{ "90", NAN },          { "5m", NAN },         { "days", NAN },
	{ "-1day", NAN },       { "1daysx", NAN },     { "2024-02-30", NAN },
	{ "02/05/2024", NAN },  { "", NAN },
};

START_TEST(a_moment_is_a_date_or_a_time_ago)
{
	double seconds;
	const bool read = period_parse_moment(moments[_i].text, MAY_3, false, &seconds);

	ck_assert_int_eq(read, !isnan(moments[_i].ago_seconds));
	if (read)
		ck_assert_double_eq(seconds, MAY_3 - moments[_i].ago_seconds);
}
END_TEST

static void add_job(double submit_seconds, double run_seconds, uint32_t cpus)
{
	const struct trace_job job = { submit_seconds, .run_seconds = run_seconds,
		                       .shape = { .cpus = cpus } };
	struct conf_error error;

	ck_assert(trace_add(&trace, &job, &error));
}

/* Some stragglers, which may run all the while, and then ten busy days. */
START_TEST(a_lull_is_found_only_where_there_is_one)
{
	struct dice dice = { (uint64_t)_i };
	const uint32_t straggler_count = (uint32_t)_i % 5;
	struct lull lull;

	for (uint32_t i = 0; i < straggler_count; i++)
		add_job(i * 20.0 * DAY, dice_between(&dice, 60, (90 - 20.0 * i) * DAY), 1);
	for (double seconds = 90 * DAY; seconds < 100 * DAY;) {
		add_job(seconds, dice_between(&dice, 60, 10 * HOUR), 1 + dice_below(&dice, 64));
		seconds += dice_between(&dice, 0, 2 * HOUR);
	}
	ck_assert_int_eq(period_find_lull(&trace, &lull), straggler_count > 0);
	if (straggler_count) {
		ck_assert(lull.is_early);
		ck_assert_double_eq(lull.period.to_seconds, 90 * DAY);
	}
}
END_TEST

Suite *unit_suite(void)
{
	Suite *suite = suite_create("trace");
	TCase *tests = tcase_create("all");

	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_add_loop_test(tests, a_job_keeps_what_it_asked_for, 0, COUNT_OF(one_job));
	tcase_add_loop_test(tests, every_release_has_its_way_to_say_unlimited, 0,
	                    COUNT_OF(no_limits));
	tcase_add_loop_test(tests, every_way_to_ask_for_gpus_counts, 0, COUNT_OF(gpu_requests));
	tcase_add_loop_test(tests, memory_is_per_job_node_or_cpu, 0, COUNT_OF(memory_requests));
	tcase_add_loop_test(tests, a_bar_in_a_name_shifts_no_column, 0, COUNT_OF(barred_names));
	tcase_add_test(tests, swf_gives_its_date_names_wait_and_memory);
	tcase_add_loop_test(tests, the_whole_dump_settles_what_a_time_means, 0,
	                    COUNT_OF(spelt_times));
	tcase_add_test(tests, local_times_follow_the_clock_change);
	tcase_add_loop_test(tests, each_run_counts_once, 0, COUNT_OF(overlaps));
	tcase_add_loop_test(tests, a_moment_is_a_date_or_a_time_ago, 0, COUNT_OF(moments));
	tcase_add_loop_test(tests, a_lull_is_found_only_where_there_is_one, 0, 20);
	suite_add_tcase(suite, tests);
	return suite;
}
