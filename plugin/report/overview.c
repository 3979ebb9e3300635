/* overview.c - what the plugin is doing, as plain figures for the state file and the metrics */

#include "plugin/report/overview.h"

#include <stdlib.h>

#include "plugin/slurm/clock.h"
#include "plugin/snapshot/job_request.h"

const char *node_use_name(enum node_use use)
{
	static const char *const names[] = {
		[USE_WORKING] = "working",
		[USE_IDLE] = "idle",
		[USE_UNAVAILABLE] = "unavailable",
		[USE_UNLISTED] = "unlisted",
	};

	return names[use];
}

static const char *mode_name(enum engine_mode mode)
{
	static const char *const names[] = {
		[ENGINE_PLANNING] = "planning",
		[ENGINE_NO_CONF] = "no_configuration",
		[ENGINE_NO_MEMORY] = "no_memory",
		[ENGINE_MAIN_LOOP_ON] = "main_loop_on",
	};

	return names[mode];
}

static size_t verdict_count(const struct snapshot *snapshot)
{
	return snapshot->decision ? snapshot->queue->waiting_count : 0;
}

static struct nodeset *working_nodes(const struct snapshot *snapshot)
{
	struct nodeset *working = nodeset_copy(snapshot->allocations->busy);

	for (size_t i = 0; working && i < verdict_count(snapshot); i++) {
		const struct verdict *verdict = &snapshot->decision->verdicts[i];

		for (size_t n = 0; n < verdict->share_count; n++)
			nodeset_add(working, verdict->shares[n].node);
	}
	return working;
}

static bool has_use(const struct engine *engine, const struct nodeset *working, size_t node,
                    enum node_use use)
{
	if (use == USE_UNLISTED)
		return engine->planning.inventory->nodes[node].entry == ENTRY_UNLISTED;
	if (nodeset_has(working, node))
		return use == USE_WORKING;
	return use == (nodeset_has(engine->planning.snapshot.allocations->usable, node)
	                       ? USE_IDLE
	                       : USE_UNAVAILABLE);
}

static bool group_nodes(struct overview *overview)
{
	const struct engine *engine = overview->engine;
	struct nodeset *working = working_nodes(&engine->planning.snapshot);
	struct nodeset *group = nodeset_create(engine->planning.inventory->cluster.node_count);
	const bool possible = working && group;

	for (enum node_use use = 0; possible && use < USE_KINDS; use++) {
		nodeset_clear(group);
		for (size_t node = 0; node < group->node_count; node++) {
			if (has_use(engine, working, node, use))
				nodeset_add(group, node);
		}
		overview->nodes[use].names = inventory_name_set(engine->planning.inventory, group);
		overview->nodes[use].count = nodeset_count(group);
	}
	nodeset_destroy(working);
	nodeset_destroy(group);
	return possible;
}

/* For the job being listed. Naming a large set is slow, and neighbours often wait for the same. */
static char *name_destination(const struct overview *overview, const struct verdict *verdict,
                              const struct nodeset **last_mask)
{
	const struct inventory *inventory = overview->engine->planning.inventory;
	const struct nodeset *mask = verdict->share_count ? NULL : verdict->mask;
	const bool same = mask == *last_mask;

	*last_mask = mask;
	if (!mask)
		return inventory_name_shares(inventory, verdict->shares, verdict->share_count);
	return same ? xstrdup(overview->listed[overview->listed_count - 2].nodes)
	            : inventory_name_set(inventory, mask);
}

static void list_held_jobs(struct overview *overview)
{
	const struct engine *engine = overview->engine;
	const struct snapshot *snapshot = &engine->planning.snapshot;
	const struct nodeset *last_mask = NULL;

	for (size_t i = 0; i < verdict_count(snapshot); i++) {
		const struct waiting_job *waiting = &snapshot->queue->waiting[i];
		const struct verdict *verdict = &snapshot->decision->verdicts[i];

		if (verdict->kind != VERDICT_HOLD && verdict->kind != VERDICT_COLLECT)
			continue;
		if (overview->held_count++ >= OVERVIEW_MOST_HELD_JOBS)
			continue;

		struct held_job *held = &overview->listed[overview->listed_count++];

		*held = (struct held_job){
			.reason = verdict->kind == VERDICT_HOLD ? "cheaper_nodes" : "batch_window",
			.nodes = name_destination(overview, verdict, &last_mask),
			.expected_start_seconds = verdict->start_seconds,
			.latest_start_seconds = waiting->eligible_seconds +
			                        engine->loaded.conf->policy.max_delay_seconds,
		};
		job_request_id_format(waiting->id, held->id, sizeof(held->id));
	}
}

struct overview *overview_create(const struct engine *engine, bool running)
{
	struct overview *overview = calloc(1, sizeof(*overview));

	if (!overview)
		return NULL;
	overview->engine = engine;
	overview->mode = running ? mode_name(engine->mode) : "stopped";
	overview->planning = running && engine->mode == ENGINE_PLANNING;
	overview->seconds = wall_seconds();
	if (!overview->planning || !engine->planning.snapshot.allocations)
		return overview;
	list_held_jobs(overview);
	if (group_nodes(overview))
		return overview;
	overview_destroy(overview);
	return NULL;
}

void overview_destroy(struct overview *overview)
{
	if (!overview)
		return;
	for (size_t i = 0; i < USE_KINDS; i++)
		xfree(overview->nodes[i].names);
	for (size_t i = 0; i < overview->listed_count; i++)
		xfree(overview->listed[i].nodes);
	free(overview);
}
