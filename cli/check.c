/* check.c - senergy check: validate energy.conf */

#include <stdlib.h>

#include "cli/commands.h"
#include "cli/figures.h"
#include "cli/json_output.h"
#include "cli/message.h"
#include "cli/site_files.h"

static const struct usage usage = {
	.description = "Validate energy.conf.\n",
};

int check_command(int argc, char **argv)
{
	const struct common_options options = options_parse(&usage, argc, argv);
	struct energy_conf *conf = energy_conf_load(&options);

	if (!conf)
		return EXIT_BAD_INPUT;
	if (options.json) {
		struct json_object *root = json_root();

		json_add_count(root, "nodes", conf->cluster.node_count);
		json_print(root);
	} else {
		printf("valid: %s\n", count_figure(conf->cluster.node_count, "node").text);
	}
	energy_conf_destroy(conf);
	return EXIT_OK;
}
