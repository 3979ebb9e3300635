/* conf_values_test.c - times, host lists, names and text */

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "conf/host_list.h"
#include "conf/job_comment.h"
#include "conf/name_table.h"
#include "conf/slurm_time.h"
#include "conf/utf8.h"
#include "tests/unit/unit.h"

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof(*(array))))

static const struct {
	const char *text;
	double seconds; /* -1 if it is refused */
} times[] = {
	{ "0", 0 },
	{ "90", 5400 },
	{ "0:02", 2 },
	{ "100:90", 6090 },
	{ "4:00:00", 14400 },
	{ "2-0", 172800 },
	{ "1-2:3", 93780 },
	{ "1-2:3:4", 93784 },
	{ "UNLIMITED", INFINITY },
	{ "infinite", INFINITY },
	{ "", -1 },
	{ "-1", -1 },
	{ "1:", -1 },
	{ ":1", -1 },
	{ "1::2", -1 },
	{ "1:2:3:4", -1 },
	{ "1:2-3", -1 },
	{ "1-2-3", -1 },
	{ "1.5", -1 },
	{ "4h", -1 },
	{ "4294967297", -1 },
	{ "1-2:3:4:5", -1 },
	{ "unlimite", -1 },
};

START_TEST(times_are_spelt_as_for_sbatch)
{
	double seconds = -1, again;
	const bool parsed = slurm_time_parse(times[_i].text, strlen(times[_i].text), &seconds);

	ck_assert(parsed == (times[_i].seconds >= 0) && seconds == times[_i].seconds);
	if (parsed) {
		const struct slurm_time_text printed = slurm_time_format(seconds);

		ck_assert(slurm_time_parse(printed.text, strlen(printed.text), &again));
		ck_assert(again == seconds);
	}
}
END_TEST

START_TEST(a_time_is_rounded_before_it_is_split)
{
	ck_assert_str_eq(slurm_time_format(86399.6).text, "1-00:00:00");
}
END_TEST

START_TEST(a_comment_states_a_run_time_among_other_things)
{
	double seconds;

	ck_assert(job_comment_runtime("run 7;energy:runtime=1:30 of 9", &seconds) && seconds == 90);
	ck_assert(!job_comment_runtime("energy:runtime=unlimited", &seconds));
	ck_assert(!job_comment_runtime("energy:runtime=0", &seconds));
	ck_assert(!job_comment_runtime(NULL, &seconds));
}
END_TEST

static const struct {
	const char *comment;
	enum comment_tag tag;
	double delay_seconds, runtime_seconds; /* -1 if they are left alone */
} comments[] = {
	{ NULL, COMMENT_TAG_ABSENT, -1, -1 },
	{ "energy:runtime=5", COMMENT_TAG_ABSENT, -1, 300 },
	{ "energy:delay=0", COMMENT_TAG_GOOD, 0, -1 },
	{ "energy:delay=unlimited", COMMENT_TAG_GOOD, INFINITY, -1 },
	{ "energy:delay=1-0 energy:runtime=5", COMMENT_TAG_GOOD, 86400, 300 },
	{ "energy:runtime=5,energy:delay=0:30", COMMENT_TAG_GOOD, 30, 300 },
	{ "a;energy:delay=1;energy:runtime=5\nb", COMMENT_TAG_GOOD, 60, 300 },
	{ "{\"x\": \"energy:delay=2\"}", COMMENT_TAG_GOOD, 120, -1 },
	{ "energy:delay=soon energy:runtime=5", COMMENT_TAG_BAD, -1, 300 },
	{ "energy:delay=", COMMENT_TAG_BAD, -1, -1 },
	{ "energy:delay=-5 energy:runtime=0", COMMENT_TAG_BAD, -1, -1 },
	{ "energy:delay=1.5", COMMENT_TAG_BAD, -1, -1 },
};

START_TEST(a_comment_states_a_delay_beside_a_run_time)
{
	double delay_seconds = -1, runtime_seconds = -1;

	ck_assert_int_eq(job_comment_delay(comments[_i].comment, &delay_seconds), comments[_i].tag);
	job_comment_runtime(comments[_i].comment, &runtime_seconds);
	ck_assert(delay_seconds == comments[_i].delay_seconds);
	ck_assert(runtime_seconds == comments[_i].runtime_seconds);
}
END_TEST

static const struct {
	const char *text, *names;
} host_lists[] = {
	{ "a", "a " },
	{ " n[08-10,3],, login\tgpu-1 ", "n08 n09 n10 n3 login gpu-1 " },
	{ "r[1-2]n[9-10]", "r1n9 r1n10 r2n9 r2n10 " },
};

START_TEST(a_host_list_is_expanded_in_order)
{
	struct host_list list;
	char names[128] = "";
	size_t count = host_list_open(&list, host_lists[_i].text), used = 0;

	for (const char *name; (name = host_list_next(&list)); count--)
		used += (size_t)snprintf(names + used, sizeof(names) - used, "%s ", name);
	ck_assert_str_eq(names, host_lists[_i].names);
	ck_assert(count == 0 && !list.fault);
	host_list_close(&list);
}
END_TEST

static const char *const bad_host_lists[] = {
	"",
	",",
	"a[1-",
	"a]",
	"a[]",
	"a[1-]",
	"a[1,]",
	"a[[1]]",
	"a[2-1]",
	"a[1x2]",
	"a[0-65536]",
	"a[1-60000]b[1-60000]",
	"a[1-20000]b[1]",
	"a[9999999999]",
	"a\x7f",
	"a\xc2\xa0",
	"caf\xe9",
};

START_TEST(a_bad_host_list_never_reaches_slurm)
{
	struct host_list list;

	ck_assert_uint_eq(host_list_open(&list, bad_host_lists[_i]), 0);
	ck_assert_ptr_nonnull(list.fault);
	ck_assert_ptr_null(host_list_next(&list));
	host_list_close(&list);
}
END_TEST

START_TEST(names_keep_their_numbers_as_the_table_grows)
{
	struct name_table table = { 0 };
	char name[16];
	uint32_t number;

	ck_assert(!name_table_find(&table, "0", &number));
	for (uint32_t i = 0; i < 20000; i++) {
		snprintf(name, sizeof(name), "%u", i % 10000);
		ck_assert(name_table_add(&table, name, &number) ==
		                  (i < 10000 ? NAME_NEW : NAME_KNOWN) &&
		          number == i % 10000 && strcmp(table.names[number], name) == 0);
	}
	ck_assert(!name_table_find(&table, "10000", &number));
	name_table_clear(&table);
}
END_TEST

static const struct {
	const char *text, *escaped;
} escapes[] = {
	{ "caf\xc3\xa9 \xf0\x9f\x94\x8b", "caf\xc3\xa9 \xf0\x9f\x94\x8b" },
	{ "\x1b[m\n", "\\x1b[m\\x0a" },
	{ "\xc2\x9b", "\\xc2\\x9b" },                   /* a terminal's one-character escape */
	{ "\xe2\x80\xa8", "\\xe2\\x80\\xa8" },          /* a line separator */
	{ "\xc0\xaf", "\\xc0\\xaf" },                   /* a slash, spelt too long */
	{ "\xed\xa0\x80", "\\xed\\xa0\\x80" },          /* half a surrogate pair */
	{ "\xf4\x90\x80\x80", "\\xf4\\x90\\x80\\x80" }, /* past the last character */
	{ "\xe2\x82", "\\xe2\\x82" },                   /* cut short */
};

START_TEST(only_printable_text_is_left_unescaped)
{
	char buffer[64];

	ck_assert_str_eq(utf8_escape(buffer, sizeof(buffer), escapes[_i].text), "");
	ck_assert_str_eq(buffer, escapes[_i].escaped);
}
END_TEST

Suite *unit_suite(void)
{
	Suite *suite = suite_create("conf_values");
	TCase *tests = tcase_create("all");

	tcase_add_loop_test(tests, times_are_spelt_as_for_sbatch, 0, COUNT_OF(times));
	tcase_add_test(tests, a_time_is_rounded_before_it_is_split);
	tcase_add_test(tests, a_comment_states_a_run_time_among_other_things);
	tcase_add_loop_test(tests, a_comment_states_a_delay_beside_a_run_time, 0,
	                    COUNT_OF(comments));
	tcase_add_loop_test(tests, a_host_list_is_expanded_in_order, 0, COUNT_OF(host_lists));
	tcase_add_loop_test(tests, a_bad_host_list_never_reaches_slurm, 0,
	                    COUNT_OF(bad_host_lists));
	tcase_add_test(tests, names_keep_their_numbers_as_the_table_grows);
	tcase_add_loop_test(tests, only_printable_text_is_left_unescaped, 0, COUNT_OF(escapes));
	suite_add_tcase(suite, tests);
	return suite;
}
