/* reservation.c - when, by time limits, a job will have room */

#include "core/online/bookkeeping/reservation.h"

#include <math.h>
#include <stdlib.h>

#include "core/plan/numbers.h"

struct ending {
	double seconds;
	const struct allocation *allocation;
};

/* Jobs with no limit are taken to end in the order in which they began. A reservation then
 * waits for the same jobs at each pass, and newcomers cannot keep taking their place.
 */
static bool ends_before(const struct ending *a, const struct ending *b)
{
	if (a->seconds != b->seconds)
		return a->seconds < b->seconds;
	return a->allocation->job.start_seconds < b->allocation->job.start_seconds;
}

static void sift_down(struct ending *heap, size_t count, size_t at)
{
	const struct ending sinking = heap[at];

	for (size_t child = 2 * at + 1; child < count; at = child, child = 2 * at + 1) {
		if (child + 1 < count && ends_before(&heap[child + 1], &heap[child]))
			child++;
		if (!ends_before(&heap[child], &sinking))
			break;
		heap[at] = heap[child];
	}
	heap[at] = sinking;
}

enum outcome reservation_init(struct reservation *reservation, const struct occupancy *occupancy,
                              const struct demand *demand, uint32_t units, double earliest_seconds)
{
	reservation->units = units;
	reservation->start_seconds = earliest_seconds;
	return prospect_init(&reservation->prospect, occupancy, demand);
}

/* Where any CPU will do, no job matters that ends after one that alone makes enough room. */
static size_t list_endings(const struct reservation *reservation, struct ending *endings)
{
	const struct prospect *prospect = &reservation->prospect;
	const struct occupancy *occupancy = prospect->occupancy;
	double last_seconds = INFINITY;
	size_t count = 0;

	for (size_t i = 0; i < occupancy->allocation_count; i++) {
		const struct allocation *allocation = &occupancy->allocations[i];
		const double seconds = allocation->job.limit_end_seconds;

		if (seconds > last_seconds)
			continue;
		endings[count++] = (struct ending){ seconds, allocation };
		if (!prospect->loads && allocation->class_share_count &&
		    prospect->units + allocation->class_shares->cpus >= reservation->units)
			last_seconds = greater(seconds, reservation->start_seconds);
	}
	return count;
}

enum outcome reservation_find_start(struct reservation *reservation)
{
	struct prospect *prospect = &reservation->prospect;
	struct ending *heap = malloc((prospect->occupancy->allocation_count + 1) * sizeof(*heap));

	if (!heap)
		return OUTCOME_NO_MEMORY;

	size_t count = list_endings(reservation, heap);

	for (size_t i = count / 2; i-- > 0;)
		sift_down(heap, count, i);
	while (count && (prospect->units < reservation->units ||
	                 !reservation_binds(reservation, heap->seconds))) {
		reservation->start_seconds = greater(reservation->start_seconds, heap->seconds);
		prospect_end_job(prospect, heap->allocation);
		heap[0] = heap[--count];
		sift_down(heap, count, 0);
	}
	free(heap);
	return OUTCOME_OK;
}

void reservation_release(struct reservation *reservation)
{
	prospect_release(&reservation->prospect);
}

bool reservation_binds(const struct reservation *reservation, double limit_end_seconds)
{
	return limit_end_seconds > reservation->start_seconds || isinf(limit_end_seconds);
}
