/* measured_watts.c - energy.conf's watts against what Slurm's counters read */

#include <math.h>

#include "cli/audit/audit.h"
#include "cli/calibration/counters.h"
#include "cli/output/figures.h"
#include "cli/slurm_conf/gres_text.h"

/* Real jobs load their CPUs unevenly, so only a wide gap at one moment means anything. */
static const double FAR_SHARE = 0.25, FAR_WATTS_A_NODE = 10;

static struct readings read_counters(const struct site *site, const struct energy_conf *conf)
{
	struct readings readings = readings_create(conf->cluster.class_count);

	for (size_t i = 0; i < site->nodes->record_count; i++) {
		const node_info_t *node = site_node(site, i);
		uint32_t entry;

		if (node && energy_conf_find_class(conf, node->name, &entry))
			readings_add_node(
				&readings, node->name,
				(struct metered_node){ .entry = entry,
			                               .cpus = site_cpus_of(node),
			                               .gpus = gres_count_cards(node->gres) });
	}
	counters_read_once(&readings, site);
	return readings;
}

static double modelled_watts(struct node_class class, uint32_t gpus, const struct reading *reading)
{
	class.cpus = 1;
	class.gpus = gpus;
	return class_awake_watts(&class,
	                         class_added_watts(&class, reading->cpu_share, reading->busy_gpus));
}

void audit_measured_watts(struct findings *findings, const struct site *site,
                          const struct energy_conf *conf)
{
	if (!counters_exist(site))
		return;

	struct readings readings = read_counters(site, conf);
	const char *blind_spot = counters_blind_spot(site);

	for (size_t i = 0; i < readings.entry_count; i++) {
		const struct entry_readings *entry = &readings.entries[i];
		double measured = 0, modelled = 0;

		for (size_t n = 0; n < entry->count; n++) {
			measured += entry->items[n].watts;
			modelled += modelled_watts(conf->cluster.classes[i], entry->gpus,
			                           &entry->items[n]);
		}
		if (fabs(measured - modelled) <=
		    fmax(FAR_SHARE * modelled, FAR_WATTS_A_NODE * (double)entry->count))
			continue;
		findings_add(
			findings, SEVERITY_WARNING, "watts-differ",
			"if the gap lasts, fit new watts with `senergy calibrate`",
			"%s: %s measured at %.0f W just now, where energy.conf gives a modelled "
			"%.0f W%s%s",
			conf->class_names[i], count_figure(entry->count, "node").text, measured,
			modelled, blind_spot ? "; " : "", blind_spot ? blind_spot : "");
	}
	readings_clear(&readings);
}
