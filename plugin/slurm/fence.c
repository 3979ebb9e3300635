/* fence.c - keeps backfill from starting any job on the held jobs' rooms */

#include "plugin/slurm/fence.h"

/* A reconfigure makes Slurm's bitmaps anew, and may change their size. */
static bool is_current(bitstr_t *nodes)
{
	return nodes && bit_size(nodes) == bit_size(rs_node_bitmap);
}

void fence_set_rooms(struct fence *fence, bitstr_t *rooms)
{
	FREE_NULL_BITMAP(fence->rooms);
	if (rooms && bit_ffs(rooms) >= 0)
		fence->rooms = bit_copy(rooms);
}

void fence_add_rooms(struct fence *fence, bitstr_t *rooms)
{
	if (is_current(fence->rooms))
		bit_or(fence->rooms, rooms);
	else
		fence_set_rooms(fence, rooms);
}

void fence_raise(struct fence *fence)
{
	if (fence->backfill_is_shut_out || !is_current(fence->rooms))
		return;
	fence->raised = bit_copy(fence->rooms);
	bit_and_not(fence->raised, rs_node_bitmap);
	bit_or(rs_node_bitmap, fence->raised);
}

/* next_state outlives a reboot that has timed out, and may have more flags than one. */
static bool will_resume(const node_record_t *node)
{
	return node && (IS_NODE_REBOOT_REQUESTED(node) || IS_NODE_REBOOT_ISSUED(node)) &&
	       node->next_state != NO_VAL && (node->next_state & NODE_RESUME);
}

/* An admin may have asked for a real reboot meanwhile. */
void fence_lower(struct fence *fence)
{
	for (int i = 0; is_current(fence->raised) && i < node_record_count; i++) {
		if (bit_test(fence->raised, i) && !will_resume(node_record_table_ptr[i]))
			bit_clear(rs_node_bitmap, i);
	}
	FREE_NULL_BITMAP(fence->raised);
}

void fence_clear(struct fence *fence)
{
	FREE_NULL_BITMAP(fence->rooms);
	FREE_NULL_BITMAP(fence->raised);
}
