/* conf_memory_test.c - reading energy.conf while each allocation fails in turn
 *
 * The linker routes conf/'s allocations through here. A sanitizer's build also finds leaks.
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "conf/energy_conf.h"
#include "conf/series/series_file.h"
#include "tests/unit/unit.h"

static long allocations_left = -1;

static bool may_allocate(void)
{
	return allocations_left-- != 0;
}

#define WRAP(type, name, parameters, ...)                                                          \
	type __real_##name parameters;                                                             \
	type __wrap_##name parameters;                                                             \
	type __wrap_##name parameters                                                              \
	{                                                                                          \
		return may_allocate() ? __real_##name(__VA_ARGS__) : NULL;                         \
	}

WRAP(void *, malloc, (size_t size), size)
WRAP(void *, calloc, (size_t count, size_t size), count, size)
WRAP(void *, realloc, (void *items, size_t size), items, size)
WRAP(void *, reallocarray, (void *items, size_t count, size_t size), items, count, size)
WRAP(char *, strndup, (const char *text, size_t length), text, length)

START_TEST(each_failure_is_a_refusal)
{
	struct energy_conf *conf = NULL;
	struct conf_error error;
	long failures = 0;
	FILE *file = tmpfile();
	char path[32];

	fputs("nodes = ({ names = \"a[1-99],b\"; working_watts = 2; idle_watts = 1; },\n"
	      "{ names = \"c[1-9]\"; working_watts = 4; idle_watts = 3; });\n"
	      "policy = { delays = ({ qos = \"a\"; max_delay = \"0\"; });\n"
	      "tariff = ({ price = 1; }); co2_file = \"/c\"; };\n",
	      file);
	fflush(file);
	snprintf(path, sizeof(path), "/dev/fd/%d", fileno(file));
	for (; !conf; failures += !conf) {
		allocations_left = failures;
		conf = energy_conf_read(path, &error);
		allocations_left = -1;
		ck_assert_msg(conf || strstr(error.text, "not enough memory"), "%s", error.text);
	}
	ck_assert_int_gt(failures, 20);
	ck_assert_uint_eq(conf->cluster.node_count, 109);
	fclose(file);
	energy_conf_destroy(conf);
}
END_TEST

START_TEST(each_failure_refuses_a_series)
{
	struct loaded_series *loaded = NULL;
	struct conf_error error;
	long failures = 0;
	FILE *file = tmpfile();
	char path[32];

	fputs("time,co2\n2024-01-01T00:00Z,1\n2024-01-01T01:00Z,2\n", file);
	fflush(file);
	snprintf(path, sizeof(path), "/dev/fd/%d", fileno(file));
	for (; !loaded; failures += !loaded) {
		allocations_left = failures;
		loaded = series_file_read(&(struct series_file){ OBJECTIVE_CO2, .path = path },
		                          &error);
		allocations_left = -1;
		ck_assert_msg(loaded || strstr(error.text, "not enough memory"), "%s", error.text);
	}
	ck_assert_int_ge(failures, 4);
	fclose(file);
	loaded_series_destroy(loaded);
}
END_TEST

Suite *unit_suite(void)
{
	Suite *suite = suite_create("conf_memory");
	TCase *tests = tcase_create("all");

	tcase_add_test(tests, each_failure_is_a_refusal);
	tcase_add_test(tests, each_failure_refuses_a_series);
	suite_add_tcase(suite, tests);
	return suite;
}
