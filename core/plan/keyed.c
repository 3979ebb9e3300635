/* keyed.c - a radix sort: qsort is not stable, and would take half a large plan's time */

#include "core/plan/keyed.h"

#include <stdlib.h>
#include <string.h>

enum {
	DIGIT_BITS = 8,
	DIGIT_VALUES = 1 << DIGIT_BITS,
	MOST_FOR_INSERTION = 48,
};

static size_t digit_of(const struct keyed *item, unsigned shift)
{
	return key_to_bits(item->key) >> shift & (DIGIT_VALUES - 1);
}

static void sort_by_insertion(struct keyed *items, size_t count)
{
	for (size_t i = 1; i < count; i++) {
		const struct keyed item = items[i];
		size_t slot = i;

		for (; slot > 0 && item.key < items[slot - 1].key; slot--)
			items[slot] = items[slot - 1];
		items[slot] = item;
	}
}

static void sort_by_digit(const struct keyed *from, struct keyed *to, size_t count, unsigned shift)
{
	size_t slots[DIGIT_VALUES + 1] = { 0 };

	for (size_t i = 0; i < count; i++)
		slots[digit_of(&from[i], shift) + 1]++;
	for (size_t digit = 1; digit < DIGIT_VALUES; digit++)
		slots[digit] += slots[digit - 1];
	for (size_t i = 0; i < count; i++)
		to[slots[digit_of(&from[i], shift)]++] = from[i];
}

/* The bits in which any two keys differ, or none if they are in order already. */
static uint64_t unsorted_bits(const struct keyed *items, size_t count)
{
	uint64_t differing = 0;
	bool sorted = true;

	for (size_t i = 1; i < count; i++) {
		differing |= key_to_bits(items[i - 1].key) ^ key_to_bits(items[i].key);
		sorted &= items[i - 1].key <= items[i].key;
	}
	return sorted ? 0 : differing;
}

void keyed_sort_using(struct keyed *items, size_t count, struct keyed *spare)
{
	if (count <= MOST_FOR_INSERTION) {
		sort_by_insertion(items, count);
		return;
	}

	const uint64_t unsorted = unsorted_bits(items, count);
	struct keyed *from = items;

	for (unsigned shift = 0; shift < 64; shift += DIGIT_BITS) {
		struct keyed *to = from == items ? spare : items;

		if (unsorted >> shift & (DIGIT_VALUES - 1)) {
			sort_by_digit(from, to, count, shift);
			from = to;
		}
	}
	if (from != items)
		memcpy(items, from, count * sizeof(*items));
}

enum outcome keyed_sort(struct keyed *items, size_t count)
{
	if (count <= MOST_FOR_INSERTION) {
		sort_by_insertion(items, count);
		return OUTCOME_OK;
	}

	struct keyed *spare = calloc(count, sizeof(*spare));

	if (!spare)
		return OUTCOME_NO_MEMORY;
	keyed_sort_using(items, count, spare);
	free(spare);
	return OUTCOME_OK;
}
