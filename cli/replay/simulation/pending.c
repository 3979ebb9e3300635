/* pending.c - an array that slides, as most jobs come in at its back and leave near its front */

#include "cli/replay/simulation/pending.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/output/message.h"

enum {
	QUEUE_DEPTH = 4000,
	LEAST_CAPACITY = 256,
};

#define NO_JOB UINT32_MAX

struct partition_line {
	uint32_t next_job;
	uint32_t waiting_count;
};

/* Moves the jobs to the start of a storage that has room for as many again. */
static void make_room(struct pending *pending)
{
	const size_t capacity = 2 * pending->count + LEAST_CAPACITY;
	struct waiting_job *storage = must(calloc(capacity, sizeof(*storage)));

	if (pending->count)
		memcpy(storage, pending->jobs, pending->count * sizeof(*storage));
	free(pending->storage);
	pending->jobs = pending->storage = storage;
	pending->storage_end = storage + capacity;
}

void pending_init(struct pending *pending, const struct history *history)
{
	*pending = (struct pending){
		.history = history,
		.partitions = must(calloc(history->partition_count, sizeof(*pending->partitions))),
		.next_in_partition = must(calloc(history->job_count, sizeof(uint32_t))),
	};
	make_room(pending);
	for (size_t i = 0; i < history->partition_count; i++)
		pending->partitions[i].next_job = NO_JOB;
	for (uint32_t job = (uint32_t)history->job_count; job-- > 0;) {
		struct partition_line *line = &pending->partitions[history->jobs[job].partition];

		pending->next_in_partition[job] = line->next_job;
		line->next_job = job;
	}
}

void pending_release(struct pending *pending)
{
	free(pending->storage);
	free(pending->next_in_partition);
	free(pending->partitions);
}

static uint32_t next_job(const struct pending *pending)
{
	uint32_t first = NO_JOB;

	for (size_t i = 0; i < pending->history->partition_count; i++) {
		const struct partition_line *line = &pending->partitions[i];

		if (line->next_job < first && line->waiting_count < QUEUE_DEPTH)
			first = line->next_job;
	}
	return first;
}

double pending_next_seconds(const struct pending *pending)
{
	const uint32_t job = next_job(pending);

	return job == NO_JOB ? INFINITY : pending->history->jobs[job].submit_seconds;
}

static bool goes_before(const struct history *history, uint64_t job, uint64_t other)
{
	const uint32_t tier = history->partition_tiers[history->jobs[job].partition];
	const uint32_t other_tier = history->partition_tiers[history->jobs[other].partition];

	return tier != other_tier ? tier > other_tier : job < other;
}

struct waiting_job *pending_admit(struct pending *pending)
{
	const uint32_t job = next_job(pending);
	struct partition_line *line = &pending->partitions[pending->history->jobs[job].partition];
	size_t at = pending->count;

	line->next_job = pending->next_in_partition[job];
	line->waiting_count++;
	if (pending->jobs + pending->count == pending->storage_end)
		make_room(pending);
	for (; at > 0 && goes_before(pending->history, job, pending->jobs[at - 1].id); at--)
		pending->jobs[at] = pending->jobs[at - 1];
	pending->count++;
	pending->jobs[at].id = job;
	return &pending->jobs[at];
}

void pending_remove(struct pending *pending, const size_t *places, size_t count)
{
	struct waiting_job *jobs = pending->jobs;

	for (size_t i = count; i-- > 0;) {
		const size_t from = i ? places[i - 1] + 1 : 0;
		const struct replay_job *job = &pending->history->jobs[jobs[places[i]].id];

		pending->partitions[job->partition].waiting_count--;
		memmove(&jobs[from + count - i], &jobs[from], (places[i] - from) * sizeof(*jobs));
	}
	pending->jobs += count;
	pending->count -= count;
}
