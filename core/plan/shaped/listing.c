/* listing.c - one pass over a list of tasks, which makes one whole draft */

#include "core/plan/shaped/listing.h"

#include "core/plan/keyed.h"

/* Every placement can put off the start of every other line. These limit how often that is
 * looked into, so that a batch of a great many lines does not take quadratic time.
 */
enum {
	FREE_SECOND_LOOKS = 4000,
	SECOND_LOOKS_PER_TASK = 2,
};

/* The tasks left over. Those of one scope and shape find room at the same moment, so they form
 * a line, of which only the head need be watched.
 */
struct backlog {
	const struct problem *problem;
	const uint32_t *order;
	struct keyed *places; /* in `order` */
	size_t count;
};

static const struct task *task_at(const struct backlog *backlog, size_t i)
{
	return &backlog->problem->tasks[backlog->order[backlog->places[i].index]];
}

static enum outcome form_lines(struct backlog *backlog)
{
	enum {
		BY_DELAY,
		BY_CPUS,
		BY_NODES,
		BY_SCOPE,
		KEY_COUNT
	};

	for (size_t key = 0; key < KEY_COUNT; key++) {
		for (size_t i = 0; i < backlog->count; i++) {
			const struct task *task = task_at(backlog, i);
			const double keys[KEY_COUNT] = {
				[BY_DELAY] = problem_delay_seconds(backlog->problem, task),
				[BY_CPUS] = task->shape.cpus,
				[BY_NODES] = task->shape.nodes,
				[BY_SCOPE] = task->scope,
			};

			backlog->places[i].key = keys[key];
		}
		if (keyed_sort(backlog->places, backlog->count) != OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
	}
	return OUTCOME_OK;
}

static bool heads_line(const struct backlog *backlog, size_t i)
{
	if (i == 0)
		return true;

	const struct task *task = task_at(backlog, i), *ahead = task_at(backlog, i - 1);

	return task->scope != ahead->scope || task->shape.cpus != ahead->shape.cpus ||
	       task->shape.nodes != ahead->shape.nodes;
}

/* The heap holds each line's head by a time that it cannot be owed a start before. */
static enum outcome work_off(struct placer *placer, const struct backlog *backlog,
                             struct heap heads)
{
	size_t looks_left = FREE_SECOND_LOOKS;

	for (uint32_t i = 0; i < backlog->count; i++) {
		if (heads_line(backlog, i))
			heap_push(&heads, (struct entry){ 0, backlog->places[i].index, i });
	}
	looks_left += heads.count;
	while (heads.count > 0) {
		struct entry head = heap_pop(&heads);
		const struct task *task = task_at(backlog, head.subject);

		head.seconds = placer_choose(placer, task);
		if (looks_left > 0 && heads.count > 0 && entry_precedes(heads.entries[0], head)) {
			looks_left--;
			heap_push(&heads, head);
			continue;
		}
		if (placer_commit(placer, task) != OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
		looks_left += SECOND_LOOKS_PER_TASK;
		if (++head.subject < backlog->count && !heads_line(backlog, head.subject)) {
			head.rank = backlog->places[head.subject].index;
			heap_push(&heads, head);
		}
	}
	return OUTCOME_OK;
}

static enum outcome draw(struct placer *placer, struct backlog *backlog, double horizon_seconds,
                         struct arena *arena)
{
	const struct problem *problem = placer->problem;

	for (uint32_t i = 0; i < problem->task_count; i++) {
		const struct task *task = &problem->tasks[backlog->order[i]];

		if (placer_choose(placer, task) > horizon_seconds)
			backlog->places[backlog->count++].index = i;
		else if (placer_commit(placer, task) != OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
	}

	const struct heap heads = { ARENA_ARRAY(arena, struct entry, backlog->count), 0 };

	if (arena->failed || form_lines(backlog) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	return work_off(placer, backlog, heads);
}

enum outcome listing_draw(struct placer *placer, struct draft *draft, struct rule rule,
                          const uint32_t *order, double horizon_seconds)
{
	const struct problem *problem = placer->problem;
	struct arena arena = { 0 };
	struct backlog backlog = {
		.problem = problem,
		.order = order,
		.places = ARENA_ARRAY(&arena, struct keyed, problem->task_count),
	};
	enum outcome outcome = arena.failed ? OUTCOME_NO_MEMORY : placer_begin(placer, draft, rule);

	if (outcome == OUTCOME_OK)
		outcome = draw(placer, &backlog, horizon_seconds, &arena);
	if (outcome == OUTCOME_OK)
		draft_close(draft, problem);
	arena_release(&arena);
	return outcome;
}
