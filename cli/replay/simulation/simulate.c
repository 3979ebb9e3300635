/* simulate.c - the event loop: jobs end, jobs arrive, the scheduler decides */

#include "cli/replay/simulation/simulate.h"

#include <math.h>
#include <string.h>
#include <time.h>

#include "cli/output/message.h"
#include "cli/replay/simulation/baseline.h"
#include "core/array.h"
#include "core/online/bookkeeping/runtimes.h"

enum {
	/* Like Slurm, the schedulers look only so far down the queue. */
	QUEUE_DEPTH = 4000
};

/* Shorter jobs count as this long in the bounded slowdown, as is the custom. */
static const double SLOWDOWN_FLOOR_SECONDS = 10;

struct ending {
	double end_seconds, run_seconds;
	size_t job; /* in the trace; also its id */
	struct share *shares;
	size_t share_count;
};

struct world {
	const struct experiment *experiment;
	const struct trace_job *jobs;
	double origin_seconds, now_seconds, max_delay_seconds;
	struct occupancy *occupancy;
	struct power_states *power;
	struct runtimes *runtimes;
	struct decider *decider;   /* either this */
	struct baseline *baseline; /* or this */

	size_t arrived_count, ended_count;
	struct waiting_job *queue;
	size_t queue_length;
	struct ending *endings; /* a heap, soonest first */
	size_t ending_count, ending_capacity;
	double *wait_seconds; /* by job */
	double slowdown_sum;
};

const char *scheduler_name(enum scheduler scheduler)
{
	static const char *const names[SCHEDULER_COUNT] = { "stock", "weights", "energy" };

	return names[scheduler];
}

static void push_ending(struct world *world, struct ending ending)
{
	struct ending *heap = world->endings = must(array_reserve(
		world->endings, &world->ending_capacity, world->ending_count + 1, sizeof(*heap)));
	size_t at = world->ending_count++;

	for (; at > 0 && ending.end_seconds < heap[(at - 1) / 2].end_seconds; at = (at - 1) / 2)
		heap[at] = heap[(at - 1) / 2];
	heap[at] = ending;
}

static struct ending pop_ending(struct world *world)
{
	struct ending *heap = world->endings;
	const size_t count = --world->ending_count;
	const struct ending first = heap[0], last = heap[count];
	size_t at = 0;

	for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
		child += child + 1 < count && heap[child + 1].end_seconds < heap[child].end_seconds;
		if (last.end_seconds <= heap[child].end_seconds)
			break;
		heap[at] = heap[child];
	}
	heap[at] = last;
	return first;
}

static struct runtime_key key_of(const struct trace_job *job)
{
	return (struct runtime_key){
		.user = job->user,
		.cpus = job->shape.cpus ? job->shape.cpus : job->shape.nodes,
		.limit_seconds = job->limit_seconds,
	};
}

/* The user's waiting jobs get new guesses, as they would in the plugin's next pass. */
static void learn_from(struct world *world, const struct trace_job *ended)
{
	runtimes_learn(world->runtimes, key_of(ended), ended->run_seconds);
	for (size_t i = 0; i < world->queue_length; i++) {
		const struct trace_job *job = &world->jobs[world->queue[i].id];

		if (job->user == ended->user)
			world->queue[i].work_seconds = runtimes_guess(world->runtimes, key_of(job));
	}
}

static void end_jobs(struct world *world)
{
	while (world->ending_count && world->endings->end_seconds <= world->now_seconds) {
		const struct ending ending = pop_ending(world);

		occupancy_remove(world->occupancy, ending.job);
		power_states_vacate(world->power, ending.shares, ending.share_count,
		                    ending.run_seconds, world->now_seconds);
		if (world->decider && world->experiment->learns_runtimes)
			learn_from(world, &world->jobs[ending.job]);
		free(ending.shares);
		world->ended_count++;
	}
}

/* INFINITY if there is no job to come, or no place for it in the queue. */
static double next_arrival_seconds(const struct world *world)
{
	if (world->arrived_count == world->experiment->trace->job_count ||
	    world->queue_length == QUEUE_DEPTH)
		return INFINITY;
	return world->jobs[world->arrived_count].submit_seconds - world->origin_seconds;
}

static void admit_jobs(struct world *world)
{
	while (next_arrival_seconds(world) <= world->now_seconds) {
		const struct trace_job *job = &world->jobs[world->arrived_count];

		world->queue[world->queue_length++] = (struct waiting_job){
			.id = world->arrived_count++,
			.shape = job->shape,
			.work_seconds = runtimes_guess(world->runtimes, key_of(job)),
			.limit_seconds = job->limit_seconds,
			.eligible_seconds = job->submit_seconds - world->origin_seconds,
			.max_delay_seconds = world->max_delay_seconds,
			.last_start_seconds = INFINITY,
		};
	}
}

static void start_job(struct world *world, const struct waiting_job *job,
                      const struct verdict *verdict)
{
	const size_t share_bytes = verdict->share_count * sizeof(*verdict->shares);
	const double speed =
		shares_speed(world->experiment->cluster, verdict->shares, verdict->share_count);
	const double start_seconds =
		power_states_occupy(world->power, world->occupancy, verdict->shares,
	                            verdict->share_count, world->now_seconds);
	const double run_seconds = world->jobs[job->id].run_seconds / speed;
	const double wait_seconds = start_seconds - job->eligible_seconds;
	const struct running_job running = {
		.id = job->id,
		.shares = verdict->shares,
		.share_count = verdict->share_count,
		.start_seconds = start_seconds,
		.expected_end_seconds = start_seconds + job->work_seconds / speed,
		.limit_end_seconds = start_seconds + job->limit_seconds,
	};

	if (occupancy_add(world->occupancy, &running) != OUTCOME_OK)
		out_of_memory();
	push_ending(world, (struct ending){
				   .end_seconds = start_seconds + run_seconds,
				   .run_seconds = run_seconds,
				   .job = job->id,
				   .shares = memcpy(must(malloc(share_bytes)), verdict->shares,
	                                            share_bytes),
				   .share_count = verdict->share_count,
			   });
	world->wait_seconds[job->id] = wait_seconds;
	world->slowdown_sum +=
		fmax(1, (wait_seconds + run_seconds) / fmax(run_seconds, SLOWDOWN_FLOOR_SECONDS));
}

/* Returns when the scheduler wants to be called again. */
static double schedule(struct world *world)
{
	const struct decision *decision =
		world->decider ? decide(world->decider, world->occupancy, world->queue,
	                                world->queue_length, world->now_seconds)
			       : baseline_decide(world->baseline, world->occupancy, world->queue,
	                                         world->queue_length, world->now_seconds);
	size_t kept = 0;

	if (!decision)
		out_of_memory();
	for (size_t i = 0; i < world->queue_length; i++) {
		if (decision->verdicts[i].kind == VERDICT_START)
			start_job(world, &world->queue[i], &decision->verdicts[i]);
		else if (kept++ != i)
			world->queue[kept - 1] = world->queue[i];
	}
	world->queue_length = kept;
	return decision->next_call_seconds;
}

static void run_events(struct world *world, struct progress *progress)
{
	double call_seconds = INFINITY;

	while (world->ended_count < world->experiment->trace->job_count) {
		const double end_seconds =
			world->ending_count ? world->endings->end_seconds : INFINITY;
		const double next_seconds =
			fmin(call_seconds, fmin(end_seconds, next_arrival_seconds(world)));

		if (isinf(next_seconds)) {
			message_error("%s:%u: no scheduler can place this job",
			              world->experiment->trace->name,
			              world->jobs[world->queue->id].line);
			exit(EXIT_BAD_INPUT);
		}
		world->now_seconds = fmax(world->now_seconds, next_seconds);
		power_states_advance(world->power, world->occupancy, world->now_seconds);
		end_jobs(world);
		admit_jobs(world);
		call_seconds = world->queue_length ? schedule(world) : INFINITY;
		progress_show(progress, world->ended_count);
	}
}

static int by_value(const void *left, const void *right)
{
	const double a = *(const double *)left, b = *(const double *)right;

	return (a > b) - (a < b);
}

static struct waits waits_of(double *seconds, size_t count, double slowdown_sum)
{
	double sum_seconds = 0;

	qsort(seconds, count, sizeof(*seconds), by_value);
	for (size_t i = 0; i < count; i++)
		sum_seconds += seconds[i];
	return (struct waits){
		.mean_seconds = sum_seconds / (double)count,
		.p95_seconds = seconds[(95 * count - 1) / 100],
		.max_seconds = seconds[count - 1],
		.mean_bounded_slowdown = slowdown_sum / (double)count,
	};
}

struct simulation simulate(const struct experiment *experiment, enum scheduler scheduler,
                           const struct policy *policy, struct progress *progress)
{
	const clock_t began = clock();
	const struct trace *trace = experiment->trace;
	struct world world = {
		.experiment = experiment,
		.jobs = trace->jobs,
		.origin_seconds = trace->jobs[0].submit_seconds,
		.max_delay_seconds = policy->max_delay_seconds,
		.occupancy = must(occupancy_create(experiment->cluster)),
		.power =
			power_states_create(experiment->cluster, experiment->suspend_after_seconds),
		.runtimes = must(runtimes_create()),
		.queue = must(calloc(QUEUE_DEPTH, sizeof(*world.queue))),
		.wait_seconds = must(calloc(trace->job_count, sizeof(*world.wait_seconds))),
	};

	if (scheduler == SCHEDULER_ENERGY)
		world.decider = must(decider_create(policy));
	else
		world.baseline = baseline_create(
			scheduler == SCHEDULER_STOCK ? ORDER_OF_FILE : ORDER_OF_EFFICIENCY);
	if (isfinite(experiment->suspend_after_seconds)) {
		for (uint32_t node = 0; node < experiment->cluster->node_count; node++)
			occupancy_set_power(world.occupancy, node, NODE_MAY_SLEEP);
	}
	progress_next_run(progress, scheduler_name(scheduler));
	run_events(&world, progress);

	const struct simulation simulation = {
		.power = world.power,
		.waits = waits_of(world.wait_seconds, trace->job_count, world.slowdown_sum),
		.end_seconds = world.now_seconds,
		.cpu_seconds = (double)(clock() - began) / CLOCKS_PER_SEC,
	};

	baseline_destroy(world.baseline);
	decider_destroy(world.decider);
	runtimes_destroy(world.runtimes);
	occupancy_destroy(world.occupancy);
	free(world.wait_seconds);
	free(world.endings);
	free(world.queue);
	return simulation;
}
