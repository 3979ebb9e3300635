/* loaded_conf.c - the energy.conf in force, and where the plugin keeps its files */

#include "plugin/slurm/compat.h"

#include "plugin/files/loaded_conf.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "conf/state_file.h"
#include "plugin/files/atomic_file.h"

void setup_locate(struct setup *setup)
{
	const char *slurm_conf_path = slurm_conf.slurm_conf ? slurm_conf.slurm_conf : "";
	const char *slash = strrchr(slurm_conf_path, '/');
	const int folder_length = slash ? (int)(slash - slurm_conf_path) + 1 : 0;

	snprintf(setup->conf_path, PATH_MAX, "%.*senergy.conf", folder_length, slurm_conf_path);
	snprintf(setup->state_path, PATH_MAX, "%s/" STATE_FILE_NAME,
	         slurm_conf.state_save_location);
	snprintf(setup->copy_path, PATH_MAX, "%s/energy_last_good.conf",
	         slurm_conf.state_save_location);
	setup->private_data = slurm_conf.private_data & (PRIVATE_DATA_JOBS | PRIVATE_DATA_NODES);
}

static void print_time(FILE *out, const char *key, double seconds)
{
	if (isinf(seconds))
		fprintf(out, "%s = \"unlimited\"; ", key);
	else
		fprintf(out, "%s = \"%.0f:%02.0f\"; ", key, floor(seconds / 60), fmod(seconds, 60));
}

static void print_string(FILE *out, const char *key, const char *text)
{
	fprintf(out, "%s = \"", key);
	for (const unsigned char *c = (const unsigned char *)text; *c; c++)
		fprintf(out, *c < ' ' || *c == '"' || *c == '\\' ? "\\x%02x" : "%c", *c);
	fputs("\"; ", out);
}

static void print_conf(FILE *out, const struct energy_conf *conf)
{
	fputs("# The last good energy.conf, with its includes. Written by sched/energy.\n", out);
	fputs("nodes = (\n", out);
	for (size_t i = 0; i < conf->cluster.class_count; i++) {
		const struct node_class *class = &conf->cluster.classes[i];

		fputs("{ ", out);
		print_string(out, "names", conf->class_names[i]);
		fprintf(out,
		        "working_watts = %.17g; idle_watts = %.17g; sleep_watts = %.17g; "
		        "wake_seconds = %.17g; speed = %.17g; },\n",
		        class->working_watts, class->idle_watts, class->sleep_watts,
		        class->wake_seconds, class->speed);
	}
	fputs(");\npolicy = { ", out);
	print_string(out, "algorithm", algorithm_name(conf->policy.algorithm));
	print_time(out, "max_delay", conf->policy.max_delay_seconds);
	print_time(out, "batch_window", conf->policy.batch_window_seconds);
	if (conf->metrics_file)
		print_string(out, "metrics_file", conf->metrics_file);
	fputs("};\n", out);
}

/* From Slurm 23.11 a reconfigure starts a new slurmctld, so the last good file must be on disk. */
static void save_copy(const struct setup *setup)
{
	struct printout printout;
	char *text = NULL;

	if (printout_open(&printout)) {
		print_conf(printout.out, setup->conf);
		text = printout_close(&printout);
	}

	const int failure = text ? file_replace(setup->copy_path, text, S_IRUSR | S_IWUSR) : ENOMEM;

	if (failure)
		error(LOG_PREFIX "cannot write %s: %s", setup->copy_path, strerror(failure));
	free(text);
}

static bool restore_copy(struct setup *setup)
{
	struct conf_error ignored;
	struct stat status;

	if (!compat_started_by_reconfigure()) {
		unlink(setup->copy_path); /* it was not in force in this run */
		return false;
	}
	setup->conf = energy_conf_read(setup->copy_path, &ignored);
	setup->loaded_time = stat(setup->copy_path, &status) == 0 ? status.st_mtime : 0;
	return setup->conf != NULL;
}

bool setup_load(struct setup *setup)
{
	struct energy_conf *conf = energy_conf_read(setup->conf_path, &setup->error);

	if (!conf) {
		const bool restored = !setup->conf && restore_copy(setup);

		error(LOG_PREFIX "%s", setup->error.text);
		error(LOG_PREFIX "%s; mend energy.conf and run `scontrol reconfigure`",
		      setup->conf ? "keeping the last good configuration"
		                  : "jobs run with no energy preference");
		return restored;
	}
	setup_clear(setup);
	setup->conf = conf;
	setup->loaded_time = time(NULL);
	save_copy(setup);
	info(LOG_PREFIX "loaded %s: %zu entries, algorithm %s", setup->conf_path,
	     conf->cluster.class_count, algorithm_name(conf->policy.algorithm));
	return true;
}

void setup_clear(struct setup *setup)
{
	energy_conf_destroy(setup->conf);
	setup->conf = NULL;
	setup->error.text[0] = '\0';
}
