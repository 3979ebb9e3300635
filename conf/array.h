/* array.h - arrays that grow */

#ifndef CONF_ARRAY_H
#define CONF_ARRAY_H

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
	void *grown = reallocarray(items, wanted, item_size);

	if (grown)
		*capacity = wanted;
	return grown;
}

#endif
