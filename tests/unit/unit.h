/* unit.h - what every unit test program shares */

#ifndef TESTS_UNIT_UNIT_H
#define TESTS_UNIT_UNIT_H

#include <check.h>
#include <stdint.h>

/* Each test program defines this; main() runs it. */
Suite *unit_suite(void);

/* A generator for property tests. Any state is a good seed. */
struct dice {
	uint64_t state;
};

/* Uniform in [0, bound), for a bound above 0. */
uint32_t dice_below(struct dice *dice, uint32_t bound);

/* Uniform in [low, high). */
double dice_between(struct dice *dice, double low, double high);

#endif
