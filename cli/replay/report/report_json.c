/* report_json.c - a comparison as JSON */

#include "cli/replay/report/report.h"

#include <math.h>

#include "cli/output/json_output.h"

static void add_classes(struct json_object *parent, const struct comparison *comparison,
                        const struct result *result)
{
	struct json_object *classes = json_add_array(parent, "classes");

	for (size_t i = 0; i < comparison->experiment.cluster->class_count; i++) {
		if (!result->uses[i].node_count)
			continue;

		struct json_object *class = json_add_object(classes, NULL);

		json_add_text(class, "names", comparison->conf->class_names[i]);
		json_add_count(class, "nodes", result->uses[i].node_count);
		json_add_number(class, "energy_joules", result->uses[i].energy_joules);
		json_add_number(class, "busy_fraction", comparison_busy(comparison, result, i));
		json_add_number(class, "asleep_fraction", comparison_asleep(comparison, result, i));
		json_add_count(class, "wakes", result->uses[i].wake_count);
	}
}

static void add_result(struct json_object *object, const struct comparison *comparison,
                       const struct result *result)
{
	json_add_number(object, "energy_joules", result->energy_joules);
	json_add_number(object, "energy_kwh", result->energy_joules / JOULES_PER_KWH);
	json_add_number(object, "saving_fraction", comparison_saving(comparison, result));
	if (!isnan(comparison->price_per_kwh))
		json_add_number(object, "cost", comparison_cost(comparison, result->energy_joules));
	if (!isnan(comparison->co2_grams_per_kwh))
		json_add_number(object, "co2_kg",
		                comparison_co2_kg(comparison, result->energy_joules));
	json_add_number(object, "mean_wait_seconds", result->waits.mean_seconds);
	json_add_number(object, "p95_wait_seconds", result->waits.p95_seconds);
	json_add_number(object, "max_wait_seconds", result->waits.max_seconds);
	json_add_number(object, "mean_bounded_slowdown", result->waits.mean_bounded_slowdown);
	if (comparison->shows_cpu_time)
		json_add_number(object, "replay_cpu_seconds", result->cpu_seconds);
	add_classes(object, comparison, result);
}

void report_json(const struct comparison *comparison)
{
	const struct trace *trace = comparison->experiment.trace;
	struct json_object *root = json_root();

	json_add_count(root, "jobs", trace->job_count);
	json_add_count(root, "reshaped_jobs", trace->reshaped_count);

	struct json_object *skipped = json_add_object(root, "skipped");

	for (size_t cause = 0; cause < SKIP_CAUSE_COUNT; cause++)
		json_add_count(skipped, skip_names[cause].key, trace->skipped[cause]);
	json_add_number(root, "horizon_seconds", comparison->horizon_seconds);
	json_add_number(root, "max_delay_seconds",
	                comparison->results[SCHEDULER_ENERGY].max_delay_seconds);
	json_add_number(root, "suspend_after_seconds",
	                comparison->experiment.suspend_after_seconds);

	struct json_object *policies = json_add_object(root, "policies");

	for (enum scheduler scheduler = 0; scheduler < SCHEDULER_COUNT; scheduler++)
		add_result(json_add_object(policies, scheduler_name(scheduler)), comparison,
		           &comparison->results[scheduler]);

	struct json_object *sweep = comparison->sweep_count ? json_add_array(root, "sweep") : NULL;

	for (size_t i = 0; i < comparison->sweep_count; i++) {
		struct json_object *point = json_add_object(sweep, NULL);

		json_add_number(point, "max_delay_seconds", comparison->sweep[i].max_delay_seconds);
		add_result(point, comparison, &comparison->sweep[i]);
	}
	json_print(root);
}
