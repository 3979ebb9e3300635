/* power_states.c - time spent busy, asleep and waking, by class */

#include "cli/replay/simulation/power_states.h"

#include <math.h>
#include <stdlib.h>
#include <sys/queue.h>

#include "cli/output/message.h"

struct metered_node {
	TAILQ_ENTRY(metered_node) drowsy; /* while it is awake and idle */
	double sleep_seconds;             /* when it falls, or fell, asleep if idle */
	double up_seconds;                /* when it was, or will be, ready after waking */
	uint32_t job_count;
	bool asleep;
};

struct power_states {
	const struct cluster *cluster;
	double suspend_after_seconds;
	struct metered_node *nodes;
	struct class_use *uses;            /* without the sleep that has not ended, and energy */
	TAILQ_HEAD(, metered_node) drowsy; /* in the order in which they will fall asleep */
};

static void leave_idle(struct power_states *power, struct metered_node *node, double now_seconds)
{
	node->sleep_seconds = now_seconds + power->suspend_after_seconds;
	TAILQ_INSERT_TAIL(&power->drowsy, node, drowsy);
}

static struct class_use *use_of(const struct power_states *power, uint32_t node)
{
	return &power->uses[power->cluster->nodes[node].class_index];
}

struct power_states *power_states_create(const struct cluster *cluster,
                                         double suspend_after_seconds)
{
	struct power_states *power = must(malloc(sizeof(*power)));

	power->cluster = cluster;
	power->suspend_after_seconds = suspend_after_seconds;
	power->nodes = must(calloc(cluster->node_count, sizeof(*power->nodes)));
	power->uses = must(calloc(cluster->class_count, sizeof(*power->uses)));
	TAILQ_INIT(&power->drowsy);
	for (uint32_t node = 0; node < cluster->node_count; node++) {
		use_of(power, node)->node_count++;
		leave_idle(power, &power->nodes[node], 0);
	}
	return power;
}

void power_states_destroy(struct power_states *power)
{
	if (!power)
		return;
	free(power->uses);
	free(power->nodes);
	free(power);
}

void power_states_advance(struct power_states *power, struct occupancy *occupancy,
                          double now_seconds)
{
	for (struct metered_node *node;
	     (node = TAILQ_FIRST(&power->drowsy)) && node->sleep_seconds < now_seconds;) {
		TAILQ_REMOVE(&power->drowsy, node, drowsy);
		node->asleep = true;
		occupancy_set_power(occupancy, (uint32_t)(node - power->nodes), NODE_ASLEEP);
	}
}

double power_states_occupy(struct power_states *power, struct occupancy *occupancy,
                           const struct share *shares, size_t share_count, double now_seconds)
{
	double up_seconds = now_seconds;

	for (const struct share *share = shares; share < shares + share_count; share++) {
		struct metered_node *node = &power->nodes[share->node];

		if (node->asleep) {
			struct class_use *use = use_of(power, share->node);

			use->asleep_node_seconds += now_seconds - node->sleep_seconds;
			use->wake_count++;
			node->asleep = false;
			node->up_seconds =
				now_seconds +
				cluster_class_of(power->cluster, share->node)->wake_seconds;
			occupancy_set_power(occupancy, share->node, NODE_MAY_SLEEP);
		} else if (!node->job_count) {
			TAILQ_REMOVE(&power->drowsy, node, drowsy);
		}
		node->job_count++;
		up_seconds = node->up_seconds > up_seconds ? node->up_seconds : up_seconds;
	}
	return up_seconds;
}

void power_states_vacate(struct power_states *power, const struct share *shares, size_t share_count,
                         double run_seconds, double now_seconds)
{
	for (const struct share *share = shares; share < shares + share_count; share++) {
		use_of(power, share->node)->busy_cpu_seconds += share->cpus * run_seconds;
		if (!--power->nodes[share->node].job_count)
			leave_idle(power, &power->nodes[share->node], now_seconds);
	}
}

void power_states_read(const struct power_states *power, double horizon_seconds,
                       struct class_use *uses)
{
	const struct cluster *cluster = power->cluster;

	for (size_t i = 0; i < cluster->class_count; i++)
		uses[i] = power->uses[i];
	for (size_t node = 0; node < cluster->node_count; node++)
		uses[cluster->nodes[node].class_index].asleep_node_seconds +=
			fmax(0, horizon_seconds - power->nodes[node].sleep_seconds);
	for (size_t i = 0; i < cluster->class_count; i++) {
		const struct node_class *class = &cluster->classes[i];
		struct class_use *use = &uses[i];
		const double awake_node_seconds =
			(double)use->node_count * horizon_seconds - use->asleep_node_seconds;
		const double working_node_seconds = use->busy_cpu_seconds / class->cpus +
		                                    (double)use->wake_count * class->wake_seconds;

		use->energy_joules = class->idle_watts * awake_node_seconds +
		                     class->sleep_watts * use->asleep_node_seconds +
		                     class_extra_watts(class) * working_node_seconds;
	}
}
