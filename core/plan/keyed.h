/* keyed.h - a stable sort of indices by a number */

#ifndef CORE_PLAN_KEYED_H
#define CORE_PLAN_KEYED_H

#include "core/model.h"

struct keyed {
	double key;
	uint32_t index;
};

/* Sorts by rising key, in linear time. Equal keys keep their order, so to sort by several,
 * sort by each in turn, the least significant first.
 */
enum outcome keyed_sort(struct keyed *items, size_t count);

#endif
