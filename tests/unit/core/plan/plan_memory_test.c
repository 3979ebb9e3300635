/* plan_memory_test.c - fail each of the planner's allocations in turn
 *
 * The linker's --wrap sends the planner's calls to the functions here, and Check's as well, so
 * the counts are read before anything is asserted.
 */

#include <stdlib.h>

#include "core/plan/division.h"
#include "core/plan/tradeoff.h"
#include "tests/unit/core/plan/plan_specimen.h"

void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
void __real_free(void *block);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *block, size_t size);
void __wrap_free(void *block);

static long allocation_count, doomed_allocation = -1, live_count;

void *__wrap_calloc(size_t count, size_t size)
{
	if (allocation_count++ == doomed_allocation)
		return NULL;
	live_count++;
	return __real_calloc(count, size);
}

void *__wrap_realloc(void *block, size_t size)
{
	if (allocation_count++ == doomed_allocation)
		return NULL;
	live_count += !block;
	return __real_realloc(block, size);
}

void __wrap_free(void *block)
{
	live_count -= block != NULL;
	__real_free(block);
}

static bool make_plan(const struct batch *batch)
{
	struct plan *plan = plan_create(batch, ALGORITHM_REFINED);
	const bool made = plan != NULL;

	plan_destroy(plan);
	return made;
}

static bool make_division(const struct batch *batch)
{
	struct division *division = division_create(batch, ALGORITHM_PAPER);
	const bool made = division != NULL;

	division_destroy(division);
	return made;
}

static bool make_tradeoff(const struct batch *batch)
{
	struct tradeoff tradeoff;

	return tradeoff_explore(batch, &tradeoff) == OUTCOME_OK;
}

/* More than 48 of anything takes the radix sort, which allocates. */
static const struct {
	bool (*make)(const struct batch *);
	struct dimensions dimensions;
} subjects[] = {
	{ make_plan, { 4, 8, 1, 0 } },
	{ make_plan, { 4, 18, 1, TRAIT_ALLOWED | TRAIT_BOOKINGS } },
	{ make_plan, { 3, 6, 1, TRAIT_DELAYS } },
	{ make_plan, { 3, 5, 8, TRAIT_ALL } },
	{ make_plan, { 4, 6, 8, TRAIT_ALL | TRAIT_GPUS } },
	{ make_plan, { 50, 50, 8, TRAIT_SHAPES | TRAIT_BOOKINGS } },
	{ make_plan, { 50, 4100, 1, 0 } },
	{ make_division, { 60, 5, 2, 0 } },
	{ make_tradeoff, { 4, 6, 1, 0 } },
};

/* The searches repeat themselves, so later allocations are only sampled. */
START_TEST(any_failed_allocation_fails_the_call_and_leaks_nothing)
{
	enum {
		TRIED_ONE_BY_ONE = 150
	};
	struct dice dice = { 7 };
	struct specimen *specimen = specimen_at_random(&dice, subjects[_i].dimensions);

	allocation_count = live_count = 0;

	const bool made_unharmed = subjects[_i].make(&specimen->batch);
	const long total = allocation_count;

	ck_assert(made_unharmed && live_count == 0 && total > 0);
	for (long doomed = 0; doomed < total;
	     doomed += doomed < TRIED_ONE_BY_ONE ? 1 : 1 + total / 40) {
		allocation_count = live_count = 0;
		doomed_allocation = doomed;

		const bool made = subjects[_i].make(&specimen->batch);
		const long leaked_count = live_count;

		doomed_allocation = -1;
		ck_assert_msg(!made, "allocation %ld failed unnoticed", doomed);
		ck_assert_int_eq(leaked_count, 0);
	}
	specimen_destroy(specimen);
}
END_TEST

Suite *unit_suite(void)
{
	Suite *suite = suite_create("plan memory");
	TCase *tcase = tcase_create("failures");

	tcase_set_timeout(tcase, 60);
	tcase_add_loop_test(tcase, any_failed_allocation_fails_the_call_and_leaks_nothing, 0,
	                    sizeof(subjects) / sizeof(*subjects));
	suite_add_tcase(suite, tcase);
	return suite;
}
