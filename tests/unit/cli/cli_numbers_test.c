/* cli_numbers_test.c - numbers read and shown */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/output/figures.h"
#include "conf/number.h"
#include "tests/unit/unit.h"

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof(*(array))))

static const char *const spellings[] = {
	"1234.5",  "1234,5",   "1,234.5",      "1.234,5",    "1 234,5",
	"1'234.5", "+1234.50", "1\u202f234,5", "1.2345E+03", "1,2345e3",
};

START_TEST(every_country_gives_the_same_number)
{
	for (int point_may_group = 0; point_may_group < 2; point_may_group++) {
		double number;

		ck_assert_int_eq(number_parse(spellings[_i], point_may_group, &number),
		                 NUMBER_READ);
		ck_assert_double_eq(number, 1234.5);
	}
}
END_TEST

static const char *const non_numbers[] = {
	"",     ".",      "-",     "nan",     "inf",  "0x10", "12s",
	"1:30", "1,23,4", "1.2.3", "1,234,5", "1 23", "1e",
};

START_TEST(anything_else_is_refused)
{
	double number;

	ck_assert_int_eq(number_parse(non_numbers[_i], false, &number), NUMBER_INVALID);
}
END_TEST

START_TEST(a_lone_mark_before_three_digits_is_not_guessed)
{
	double number;

	ck_assert_int_eq(number_parse("3,600", false, &number), NUMBER_AMBIGUOUS);
	ck_assert_int_eq(number_parse("3.600", true, &number), NUMBER_AMBIGUOUS);
	ck_assert(number_parse("3.600", false, &number) == NUMBER_READ && number == 3.6);
	ck_assert(number_parse("0,125", true, &number) == NUMBER_READ && number == 0.125);
	ck_assert(number_parse("3 600", true, &number) == NUMBER_READ && number == 3600);
	ck_assert(number_parse("3,600,000", false, &number) == NUMBER_READ && number == 3.6e6);
}
END_TEST

START_TEST(the_quick_path_agrees_with_strtod_to_the_bit)
{
	struct dice dice = { 1 };
	char text[64];
	double number;

	for (int i = 0; i < 10000; i++) {
		const int decimals = (int)dice_below(&dice, 14);

		snprintf(text, sizeof(text), "%.*f", decimals, dice_between(&dice, 0, 1e5));
		ck_assert_msg(number_parse(text, false, &number) == NUMBER_READ &&
		                      number == strtod(text, NULL),
		              "%s", text);
	}
}
END_TEST

START_TEST(a_small_energy_needs_no_exponent)
{
	ck_assert(strcmp(energy_figure(1e-9).text, "0 J") == 0);
	ck_assert(strcmp(energy_figure(0.07578).text, "0.076 J") == 0);
	ck_assert(strcmp(energy_figure(36).text, "0.01 Wh") == 0);
	ck_assert(strcmp(energy_figure(7.2e9).text, "2 MWh") == 0);
}
END_TEST

Suite *unit_suite(void)
{
	Suite *suite = suite_create("cli_numbers");
	TCase *tests = tcase_create("all");

	tcase_add_loop_test(tests, every_country_gives_the_same_number, 0, COUNT_OF(spellings));
	tcase_add_loop_test(tests, anything_else_is_refused, 0, COUNT_OF(non_numbers));
	tcase_add_test(tests, a_lone_mark_before_three_digits_is_not_guessed);
	tcase_add_test(tests, the_quick_path_agrees_with_strtod_to_the_bit);
	tcase_add_test(tests, a_small_energy_needs_no_exponent);
	suite_add_tcase(suite, tests);
	return suite;
}
