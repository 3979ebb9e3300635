/* power_states.c - what each node draws, from one change to the next */

#include "cli/replay/simulation/power_states.h"

#include <stdlib.h>
#include <sys/queue.h>

#include "cli/output/message.h"
#include "cli/replay/simulation/event_heap.h"

struct metered_node {
	TAILQ_ENTRY(metered_node) link; /* in `idlers`, while it is awake and idle */
	struct idlers *idlers;          /* NULL if it never sleeps */
	const struct node_class *class;
	struct class_use *use;
	double watts, since_seconds;
	double added_watts;   /* by the jobs that have started */
	double sleep_seconds; /* when it falls asleep if it stays idle */
	double up_seconds;    /* when it was, or will be, ready after waking */
	uint32_t job_count;
	bool asleep;
};

/* The idle nodes with one SuspendTime, in the order in which they will fall asleep. */
struct idlers {
	TAILQ_HEAD(, metered_node) nodes;
	double suspend_after_seconds;
	struct idlers *next;
};

struct power_states {
	struct metered_node *nodes;
	size_t node_count;
	struct idlers *idlers;
	struct event_heap rises; /* a node is up, or a job on it starts and adds so many watts */
	struct bill *bill;
	double now_seconds, watts;
};

/* Books what a node has drawn so far. It comes before any change to whether the node sleeps. */
static void settle(const struct power_states *power, struct metered_node *node)
{
	const double seconds = power->now_seconds - node->since_seconds;

	node->use->energy_joules += node->watts * seconds;
	if (node->asleep)
		node->use->asleep_node_seconds += seconds;
	node->since_seconds = power->now_seconds;
}

static void add_watts(struct power_states *power, struct metered_node *node, double added_watts)
{
	settle(power, node);
	power->watts -= node->watts;
	node->added_watts = node->job_count ? node->added_watts + added_watts : 0;
	if (node->asleep)
		node->watts = node->class->sleep_watts;
	else if (power->now_seconds < node->up_seconds)
		node->watts = node->class->working_watts;
	else
		node->watts = class_awake_watts(node->class, node->added_watts);
	power->watts += node->watts;
}

static void set_asleep(struct power_states *power, struct occupancy *occupancy,
                       struct metered_node *node, bool asleep)
{
	settle(power, node);
	node->asleep = asleep;
	add_watts(power, node, 0);
	if (occupancy)
		occupancy_set_power(occupancy, (uint32_t)(node - power->nodes),
		                    asleep ? NODE_ASLEEP : NODE_MAY_SLEEP);
}

static void leave_idle(const struct power_states *power, struct metered_node *node)
{
	if (!node->idlers)
		return;
	node->sleep_seconds = power->now_seconds + node->idlers->suspend_after_seconds;
	TAILQ_INSERT_TAIL(&node->idlers->nodes, node, link);
}

static struct idlers *idlers_for(struct power_states *power, double suspend_after_seconds)
{
	struct idlers *idlers = power->idlers;

	while (idlers && idlers->suspend_after_seconds != suspend_after_seconds)
		idlers = idlers->next;
	if (idlers || isinf(suspend_after_seconds))
		return idlers;
	idlers = must(malloc(sizeof(*idlers)));
	TAILQ_INIT(&idlers->nodes);
	idlers->suspend_after_seconds = suspend_after_seconds;
	idlers->next = power->idlers;
	return power->idlers = idlers;
}

struct power_states *power_states_create(const struct run_cluster *run, struct class_use *uses,
                                         struct bill *bill)
{
	struct power_states *power = must(calloc(1, sizeof(*power)));

	power->node_count = run->cluster.node_count;
	power->nodes = must(calloc(power->node_count, sizeof(*power->nodes)));
	power->bill = bill;
	for (size_t i = 0; i < power->node_count; i++) {
		struct metered_node *node = &power->nodes[i];

		node->class = cluster_class_of(&run->cluster, i);
		node->use = &uses[run->facts[i].entry];
		node->use->node_count++;
		node->use->cpu_count += node->class->cpus;
		node->use->gpu_count += node->class->gpus;
		node->idlers = idlers_for(power, run->facts[i].suspend_after_seconds);
		add_watts(power, node, 0);
		leave_idle(power, node);
	}
	return power;
}

void power_states_destroy(struct power_states *power)
{
	if (!power)
		return;
	for (struct idlers *idlers = power->idlers, *next; idlers; idlers = next) {
		next = idlers->next;
		free(idlers);
	}
	free(power->rises.events);
	free(power->nodes);
	free(power);
}

/* The node that falls asleep first, if any does before `seconds`. */
static struct metered_node *next_sleeper(const struct power_states *power, double seconds)
{
	struct metered_node *first = NULL;

	for (const struct idlers *idlers = power->idlers; idlers; idlers = idlers->next) {
		struct metered_node *node = TAILQ_FIRST(&idlers->nodes);

		if (node && node->sleep_seconds < (first ? first->sleep_seconds : seconds))
			first = node;
	}
	return first;
}

static void set_clock(struct power_states *power, double seconds)
{
	bill_add(power->bill, power->watts, seconds);
	power->now_seconds = seconds;
}

void power_states_advance(struct power_states *power, struct occupancy *occupancy,
                          double now_seconds)
{
	for (;;) {
		const double rise_seconds = event_heap_next_seconds(&power->rises);
		struct metered_node *sleeper = next_sleeper(power, fmin(rise_seconds, now_seconds));

		if (sleeper) {
			set_clock(power, sleeper->sleep_seconds);
			TAILQ_REMOVE(&sleeper->idlers->nodes, sleeper, link);
			set_asleep(power, occupancy, sleeper, true);
		} else if (rise_seconds <= now_seconds) {
			const struct event rise = event_heap_pop(&power->rises);

			set_clock(power, rise_seconds);
			add_watts(power, &power->nodes[rise.subject], rise.amount);
		} else {
			set_clock(power, now_seconds);
			return;
		}
	}
}

static double share_gpus(const struct share *share)
{
	return (double)share->gpu_parts / GPU_PARTS;
}

static double share_watts(const struct power_states *power, const struct share *share)
{
	return class_added_watts(power->nodes[share->node].class, share->cpus, share_gpus(share));
}

static void add_watts_at(struct power_states *power, double seconds, uint32_t node, double watts)
{
	if (seconds > power->now_seconds)
		event_heap_push(&power->rises, (struct event){ seconds, node, watts });
	else
		add_watts(power, &power->nodes[node], watts);
}

double power_states_occupy(struct power_states *power, struct occupancy *occupancy,
                           const struct share *shares, size_t share_count)
{
	double start_seconds = power->now_seconds;

	for (const struct share *share = shares; share < shares + share_count; share++) {
		struct metered_node *node = &power->nodes[share->node];

		if (node->asleep) {
			node->use->wake_count++;
			node->up_seconds = power->now_seconds + node->class->wake_seconds;
			set_asleep(power, occupancy, node, false);
			add_watts_at(power, node->up_seconds, share->node, 0);
		} else if (!node->job_count && node->idlers) {
			TAILQ_REMOVE(&node->idlers->nodes, node, link);
		}
		node->job_count++;
		start_seconds = node->up_seconds > start_seconds ? node->up_seconds : start_seconds;
	}
	for (const struct share *share = shares; share < shares + share_count; share++)
		add_watts_at(power, start_seconds, share->node, share_watts(power, share));
	return start_seconds;
}

void power_states_vacate(struct power_states *power, const struct share *shares, size_t share_count,
                         double run_seconds)
{
	for (const struct share *share = shares; share < shares + share_count; share++) {
		struct metered_node *node = &power->nodes[share->node];

		node->use->busy_cpu_seconds += share->cpus * run_seconds;
		node->use->busy_gpu_seconds += share_gpus(share) * run_seconds;
		if (!--node->job_count)
			leave_idle(power, node);
		add_watts(power, node, -share_watts(power, share));
	}
}

void power_states_finish(struct power_states *power, double horizon_seconds)
{
	power_states_advance(power, NULL, horizon_seconds);
	for (size_t node = 0; node < power->node_count; node++)
		settle(power, &power->nodes[node]);
}
