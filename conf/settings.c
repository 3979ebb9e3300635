/* settings.c - the keys of energy.conf, their types and their ranges */

#include "conf/settings.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "conf/limits.h"
#include "conf/slurm_time.h"
#include "conf/spelling.h"

static const struct policy default_policy = {
	.algorithm = ALGORITHM_REFINED,
	.max_delay_seconds = 4 * 3600,
	.batch_window_seconds = 2,
	.patience = 1,
};

enum {
	DAY_SECONDS = 24 * 3600
};

enum section {
	SECTION_TOP,
	SECTION_ENTRY,
	SECTION_POLICY,
	SECTION_COUNT,
};

static const struct {
	const char *where;
	const char *keys[8];
} sections[SECTION_COUNT] = {
	[SECTION_TOP] = { "at the top level", { "nodes", "policy", "metrics_file" } },
	[SECTION_ENTRY] = { "in an entry of nodes",
	                    { "names", "working_watts", "idle_watts", "speed", "cpus",
	                      "sleep_watts", "wake_seconds" } },
	[SECTION_POLICY] = { "in policy = { ... }",
	                     { "algorithm", "max_delay", "batch_window", "metrics_file" } },
};

/* The ranges keep every product of watts, seconds and counts finite. */
struct number_key {
	const char *name;
	double least, most;
	bool required;
};

static const struct number_key working_watts_key = { "working_watts", 0, 1e9, true },
			       idle_watts_key = { "idle_watts", 0, 1e9, true },
			       sleep_watts_key = { "sleep_watts", 0, 1e9, false },
			       wake_seconds_key = { "wake_seconds", 0, DAY_SECONDS, false },
			       speed_key = { "speed", 1e-6, 1e9, false },
			       cpus_key = { "cpus", 1, CONF_MAX_CPUS, false };

/* A group being read. */
struct group {
	const struct document *document;
	const config_setting_t *setting;
	struct conf_error *error;
};

static const config_setting_t *member(const struct group *group, const char *key)
{
	return config_setting_get_member(group->setting, key);
}

/* Where a key is set, or else where its group starts. */
static struct place place_of(const struct group *group, const char *key)
{
	const config_setting_t *setting = key ? member(group, key) : NULL;

	return document_place(group->document, setting ? setting : group->setting);
}

static bool has_key(enum section section, const char *key)
{
	for (const char *const *known = sections[section].keys; *known; known++) {
		if (strcmp(*known, key) == 0)
			return true;
	}
	return false;
}

static bool refuse_key(const struct group *group, enum section section, const char *key)
{
	const struct place place = place_of(group, key);
	const char *const *keys = sections[section].keys;
	const char *meant = spelling_suggest(key, keys);
	char list[128] = "";

	for (enum section other = 0; other < SECTION_COUNT && !meant; other++) {
		if (has_key(other, key))
			return refuse(group->error, place, "%s belongs %s", key,
			              sections[other].where);
	}
	if (meant)
		return refuse(group->error, place, "unknown key %s; did you mean %s?", key, meant);
	for (size_t i = 0, used = 0; keys[i]; i++)
		used += (size_t)snprintf(list + used, sizeof(list) - used, "%s%s", i ? ", " : "",
		                         keys[i]);
	return refuse(group->error, place, "unknown key %s; the keys %s are %s",
	              excerpt_of(key).text, sections[section].where, list);
}

static bool check_keys(const struct group *group, enum section section)
{
	const config_setting_t *setting;

	for (unsigned i = 0; (setting = config_setting_get_elem(group->setting, i)); i++) {
		if (!has_key(section, config_setting_name(setting)))
			return refuse_key(group, section, config_setting_name(setting));
	}
	return true;
}

static const char *string_of(const config_setting_t *setting)
{
	const char *text = config_setting_get_string(setting);

	return !text && config_setting_type(setting) == CONFIG_TYPE_STRING ? "" : text;
}

static struct excerpt names_of(const struct group *entry)
{
	return excerpt_of(string_of(member(entry, "names")));
}

/* Leaves *value alone if the key is absent. */
static bool read_number(const struct group *entry, const struct number_key *key, double *value)
{
	const config_setting_t *setting = member(entry, key->name);

	if (!setting)
		return !key->required ||
		       refuse(entry->error, place_of(entry, NULL), "%s is missing for %s",
		              key->name, names_of(entry).text);

	const struct place place = document_place(entry->document, setting);
	const char *text = string_of(setting);

	if (text && strcmp(text, CONF_BLANK) == 0)
		return refuse(entry->error, place,
		              "%s for %s is still to be filled in; energy.conf(5) says how to "
		              "measure it",
		              key->name, names_of(entry).text);
	if (config_setting_type(setting) != CONFIG_TYPE_FLOAT)
		return refuse(entry->error, place, "%s must be a number%s", key->name,
		              text ? ", without quotes" : "");
	*value = config_setting_get_float(setting) + 0.0; /* -0 becomes 0 */
	if (*value < key->least || *value > key->most)
		return refuse(entry->error, place,
		              "%s (%.15g) for %s is too %s; it must be from %.15g to %.15g",
		              key->name, *value, names_of(entry).text,
		              *value < key->least ? "small" : "large", key->least, key->most);
	return true;
}

static bool check_not_above(const struct group *entry, const char *low_key, double low_watts,
                            const char *high_key, double high_watts)
{
	return low_watts <= high_watts ||
	       refuse(entry->error, place_of(entry, low_key),
	              "%s (%.15g) is above %s (%.15g) for %s; are they swapped?", low_key,
	              low_watts, high_key, high_watts, names_of(entry).text);
}

static bool read_class(const struct group *entry, struct node_class *class)
{
	double cpus = 1;

	*class = (struct node_class){ .speed = 1 };
	if (!read_number(entry, &working_watts_key, &class->working_watts) ||
	    !read_number(entry, &idle_watts_key, &class->idle_watts) ||
	    !read_number(entry, &sleep_watts_key, &class->sleep_watts) ||
	    !read_number(entry, &wake_seconds_key, &class->wake_seconds) ||
	    !read_number(entry, &speed_key, &class->speed) || !read_number(entry, &cpus_key, &cpus))
		return false;
	class->cpus = (uint32_t)cpus;
	if (class->cpus != cpus)
		return refuse(entry->error, place_of(entry, "cpus"),
		              "cpus (%.15g) for %s must be a whole number", cpus,
		              names_of(entry).text);
	return check_not_above(entry, "idle_watts", class->idle_watts, "working_watts",
	                       class->working_watts) &&
	       check_not_above(entry, "sleep_watts", class->sleep_watts, "idle_watts",
	                       class->idle_watts);
}

static bool check_entry(const struct group *entry)
{
	if (!config_setting_is_group(entry->setting))
		return refuse(entry->error, place_of(entry, NULL),
		              "an entry of nodes is written { names = \"...\"; ... }");
	if (!check_keys(entry, SECTION_ENTRY))
		return false;

	const config_setting_t *names = member(entry, "names");

	return (names && string_of(names)) ||
	       refuse(entry->error, place_of(entry, "names"),
	              "names %s a host list in quotes, such as \"node[01-16]\", or \"DEFAULT\"",
	              names ? "must be" : "is missing; give");
}

const config_setting_t *settings_read_entry(const struct document *document,
                                            const config_setting_t *entry, struct node_class *class,
                                            struct conf_error *error)
{
	const struct group group = { document, entry, error };

	return check_entry(&group) && read_class(&group, class) ? member(&group, "names") : NULL;
}

/* Leaves *seconds alone if the key is absent. */
static bool read_time(const struct group *policy, const char *key, double *seconds)
{
	const config_setting_t *setting = member(policy, key);
	const char *text = setting ? string_of(setting) : NULL;

	if (!setting || (text && slurm_time_parse(text, strlen(text), seconds)))
		return true;
	return refuse(policy->error, place_of(policy, key),
	              "%s must be a time in quotes, as for sbatch --time: \"MINUTES\", "
	              "\"MINUTES:SECONDS\", \"HOURS:MINUTES:SECONDS\" or \"DAYS-HOURS\"",
	              key);
}

static bool read_algorithm(const struct group *policy, enum algorithm *algorithm)
{
	const config_setting_t *setting = member(policy, "algorithm");
	const char *text = setting ? string_of(setting) : NULL;

	if (!setting || (text && algorithm_from_name(text, algorithm)))
		return true;
	return refuse(policy->error, place_of(policy, "algorithm"),
	              "algorithm must be \"%s\" or \"%s\"", algorithm_name(ALGORITHM_REFINED),
	              algorithm_name(ALGORITHM_PAPER));
}

bool settings_read_policy(const struct document *document, struct energy_conf *conf,
                          struct conf_error *error)
{
	const struct group group = { document,
		                     config_setting_get_member(document_root(document), "policy"),
		                     error };
	struct policy *policy = &conf->policy;

	*policy = default_policy;
	if (!group.setting)
		return true;
	if (!config_setting_is_group(group.setting))
		return refuse(error, place_of(&group, NULL), "policy is written policy = { ... };");
	if (!check_keys(&group, SECTION_POLICY) || !read_algorithm(&group, &policy->algorithm) ||
	    !read_time(&group, "max_delay", &policy->max_delay_seconds) ||
	    !read_time(&group, "batch_window", &policy->batch_window_seconds))
		return false;
	conf->max_delay_stated = member(&group, "max_delay") != NULL;
	return policy->batch_window_seconds <= DAY_SECONDS ||
	       refuse(error, place_of(&group, "batch_window"),
	              "batch_window must be at most a day, since jobs wait for it");
}

bool settings_read_metrics_file(const struct document *document, const char **path,
                                struct conf_error *error)
{
	const struct group top = { document, document_root(document), error };
	const struct group policy = { document, member(&top, "policy"), error };
	const bool in_policy = policy.setting && member(&policy, "metrics_file");
	const struct group *group = in_policy ? &policy : &top;
	const config_setting_t *setting = member(group, "metrics_file");

	*path = setting ? string_of(setting) : NULL;
	if (in_policy && member(&top, "metrics_file"))
		return refuse(error, place_of(group, "metrics_file"),
		              "metrics_file is set twice; keep one");
	return !setting || (*path && **path == '/' && strlen(*path) < PATH_MAX) ||
	       refuse(error, place_of(group, "metrics_file"),
	              "metrics_file must be a full path in quotes, such as "
	              "\"/var/lib/prometheus/node-exporter/slurm_energy.prom\"");
}

static bool check_nodes(const struct group *top, const config_setting_t *nodes)
{
	const struct place place = place_of(top, "nodes");

	if (!nodes || !config_setting_is_list(nodes) || config_setting_length(nodes) == 0)
		return refuse(top->error, place,
		              "nodes %s; write nodes = ( { names = \"node[01-16]\"; "
		              "working_watts = 300; idle_watts = 60; } );",
		              nodes ? "must be a list of entries" : "is missing");
	return config_setting_length(nodes) <= CONF_MAX_ENTRIES ||
	       refuse(top->error, place, "nodes has more than the limit of %d entries",
	              CONF_MAX_ENTRIES);
}

const config_setting_t *settings_read_top(const struct document *document, struct conf_error *error)
{
	const struct group top = { document, document_root(document), error };
	const config_setting_t *nodes = member(&top, "nodes");

	return check_keys(&top, SECTION_TOP) && check_nodes(&top, nodes) ? nodes : NULL;
}
