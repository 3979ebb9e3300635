/* series_files.c - the prices and carbon intensities that energy.conf names */

#include <stdlib.h>
#include <time.h>

#include "cli/audit/audit.h"
#include "cli/status/plugin_state.h"
#include "conf/series/conf_series.h"
#include "conf/series/succession.h"
#include "conf/state_file.h"

static const char cure[] = "have the cron job write a new file beside it, and rename that over it";

static const char *consequence(const struct energy_conf *conf, enum objective objective)
{
	return conf->policy.objective == objective ? "the plugin keeps its last good series while "
	                                             "that lasts, then plans by joules"
	                                           : "the plugin keeps its last good series while "
	                                             "that lasts, then stops counting";
}

/* It may have refused a file that reads well here: one that SlurmUser cannot read, or that is only
 * the start of the one before.
 */
static void ask_plugin(struct findings *findings, const struct site *site,
                       const struct energy_conf *conf, enum objective objective)
{
	char *path = text_printf("%s/" STATE_FILE_NAME, site->running->state_save_location);
	struct plugin_state state = plugin_state_read(path);
	const struct json_object *series =
		json_object_object_get(json_object_object_get(state.root, "series"),
	                               objective == OBJECTIVE_COST ? "price" : "co2");
	const char *problem = member_text(series, "error");

	if (state.health == HEALTH_RUNNING && problem)
		findings_add(findings, SEVERITY_WARNING, "series-not-in-force", cure, "%s; %s",
		             problem, consequence(conf, objective));
	plugin_state_clear(&state);
	free(path);
}

struct loaded_series *audit_series(struct findings *findings, const struct site *site,
                                   const struct energy_conf *conf, enum objective objective)
{
	if (!conf_series_is_stated(conf, objective))
		return NULL;

	const char *path = conf_series_file(conf, objective).path;
	const double now_seconds = (double)time(NULL), week_seconds = 7 * 86400;
	struct conf_error error;
	struct loaded_series *loaded =
		conf_series_load(conf, objective, now_seconds, now_seconds + week_seconds, &error);

	if (!loaded)
		findings_add(findings, SEVERITY_WARNING, "series-refused", "correct the file",
		             "%s; %s", error.text, consequence(conf, objective));
	else if (path && !series_is_usable(loaded, path, now_seconds, &error))
		findings_add(findings, SEVERITY_WARNING, "series-out-of-date", cure, "%s; %s",
		             error.text, consequence(conf, objective));
	else if (site->running)
		ask_plugin(findings, site, conf, objective);
	return loaded;
}
