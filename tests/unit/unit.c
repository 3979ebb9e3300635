/* unit.c - main() and seeded randomness for the unit tests */

#include "tests/unit/unit.h"

#include <stdlib.h>

/* The high half of a 64-bit linear congruential generator, with Knuth's constants. */
static uint32_t roll(struct dice *dice)
{
	dice->state = dice->state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
	return (uint32_t)(dice->state >> 32);
}

uint32_t dice_below(struct dice *dice, uint32_t bound)
{
	return (uint32_t)((uint64_t)roll(dice) * bound >> 32);
}

double dice_between(struct dice *dice, double low, double high)
{
	return low + (high - low) * (roll(dice) / 0x1p32);
}

int main(void)
{
	SRunner *runner = srunner_create(unit_suite());

	srunner_run_all(runner, CK_ENV);
	const int failures = srunner_ntests_failed(runner);

	srunner_free(runner);
	return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
