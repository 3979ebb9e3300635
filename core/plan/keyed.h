/* keyed.h - a stable sort of indices by a number */

#ifndef CORE_PLAN_KEYED_H
#define CORE_PLAN_KEYED_H

#include <string.h>

#include "core/model.h"

struct keyed {
	double key;
	uint32_t index;
};

/* Sorts by rising key, in linear time. Equal keys keep their order, so to sort by several,
 * sort by each in turn, the least significant first.
 */
enum outcome keyed_sort(struct keyed *items, size_t count);

/* The same, in spare room for `count` items that the caller has to hand. */
void keyed_sort_using(struct keyed *items, size_t count, struct keyed *spare);

/* A key's bits, rearranged to compare as an unsigned integer. Adding 0 turns -0 into 0. */
static inline uint64_t key_to_bits(double key)
{
	const double normal = key + 0.0;
	uint64_t bits;

	memcpy(&bits, &normal, sizeof(bits));
	return bits >> 63 ? ~bits : bits | UINT64_C(1) << 63;
}

static inline double key_from_bits(uint64_t bits)
{
	const uint64_t plain = bits >> 63 ? bits ^ UINT64_C(1) << 63 : ~bits;
	double key;

	memcpy(&key, &plain, sizeof(key));
	return key;
}

#endif
