/* grow.h - arrays that grow by doubling */

#ifndef CORE_ONLINE_GROW_H
#define CORE_ONLINE_GROW_H

#include <stdint.h>
#include <stdlib.h>

/* Makes room for `count` items, and one more. Without memory it is false, and leaves the
 * array and its capacity as they were. Its arguments are evaluated more than once.
 */
#define GROW(items, capacity, count)                                                               \
	((count) < (capacity) ||                                                                   \
	 ((items) = grow_array((items), &(capacity), (count), sizeof(__typeof__(*(items)))),       \
	  (count) < (capacity)))

static inline void *grow_array(void *items, size_t *capacity, size_t count, size_t item_size)
{
	const size_t doubled = 2 * count + 1;
	void *grown = count < SIZE_MAX / 4 / item_size ? realloc(items, doubled * item_size) : NULL;

	if (!grown)
		return items;
	*capacity = doubled;
	return grown;
}

#endif
