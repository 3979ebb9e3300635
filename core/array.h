/* array.h - arrays that grow by doubling */

#ifndef CORE_ARRAY_H
#define CORE_ARRAY_H

#include <stdint.h>
#include <stdlib.h>

/* Returns `items`, moved if need be, with room for `count` of them. Without memory it returns
 * NULL and leaves `items` as they were.
 */
static inline void *array_reserve(void *items, size_t *capacity, size_t count, size_t item_size)
{
	if (items && count <= *capacity)
		return items;

	const size_t doubled = 2 * *capacity + 16;
	const size_t wanted = count > doubled ? count : doubled;
	void *grown = wanted <= SIZE_MAX / item_size ? realloc(items, wanted * item_size) : NULL;

	if (grown)
		*capacity = wanted;
	return grown;
}

/* The same in place, for `count` items and one more; false without memory. It evaluates its
 * arguments more than once.
 */
#define GROW(items, capacity, count)                                                               \
	((items) = array_reserve_or_keep((items), &(capacity), (count) + 1,                        \
	                                 sizeof(__typeof__(*(items)))),                            \
	 (count) < (capacity))

static inline void *array_reserve_or_keep(void *items, size_t *capacity, size_t count,
                                          size_t item_size)
{
	void *grown = array_reserve(items, capacity, count, item_size);

	return grown ? grown : items;
}

#endif
