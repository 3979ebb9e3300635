/* numbers.h - small comparisons, and the planner's repeatable chance */

#ifndef CORE_PLAN_NUMBERS_H
#define CORE_PLAN_NUMBERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The relative error that sums of many doubles are forgiven. */
#define ROUNDING 1e-11

/* Unlike fmin() and fmax(), these compile to one instruction. A NaN in `a` gives `b`. */
static inline double lesser(double a, double b)
{
	return a < b ? a : b;
}

static inline double greater(double a, double b)
{
	return a > b ? a : b;
}

static inline size_t fewer(size_t a, size_t b)
{
	return a < b ? a : b;
}

static inline size_t more(size_t a, size_t b)
{
	return a > b ? a : b;
}

/* Whether `a` is below `b`, which is not negative, by more than rounding explains. */
static inline bool clearly_below(double a, double b)
{
	return a < b * (1 - ROUNDING);
}

/* Every search starts its own from { 0 }, so the same batch gets the same plan. */
struct chance {
	uint64_t state;
};

/* The high half of a linear congruential generator, with L'Ecuyer's multiplier. */
static inline uint32_t chance_bits(struct chance *chance)
{
	chance->state =
		chance->state * UINT64_C(3935559000370003845) + UINT64_C(2691343689449507681);
	return (uint32_t)(chance->state >> 32);
}

/* Uniform in [0, bound), for a bound from 1 to 2^32. */
static inline uint32_t chance_below(struct chance *chance, size_t bound)
{
	return (uint32_t)((uint64_t)chance_bits(chance) * bound >> 32);
}

#endif
