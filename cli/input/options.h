/* options.h - a subcommand's command line and its --help, from one table */

#ifndef CLI_INPUT_OPTIONS_H
#define CLI_INPUT_OPTIONS_H

#include "core/model.h"

/* The values of an option that may be repeated. The caller frees `items`. */
struct option_list {
	const char **items;
	size_t count;
};

struct algorithm_choice {
	bool given;
	enum algorithm algorithm;
};

/* One long option. Exactly one destination is set, and it is left alone unless the option is
 * given; start a number at NAN to tell.
 */
struct option_spec {
	const char *name;
	const char *value_name; /* for --help; NULL for a flag */
	const char *help;
	bool *flag;
	const char **text;
	struct option_list *list;
	double *number;       /* finite, and not negative */
	double *time_seconds; /* spelt as for sbatch --time; INFINITY for "unlimited" */
	struct algorithm_choice *algorithm;
};

/* --timeout, for a command that can do without the controller. Start it at the default. */
enum {
	DEFAULT_TIMEOUT_SECONDS = 2
};
struct option_spec timeout_option(double *timeout_seconds);

struct usage {
	const char *operand; /* the name of the one operand; NULL if there is none */
	bool operand_optional;
	const char *description;           /* whole lines */
	const struct option_spec *options; /* up to one with no name; NULL for none */
};

/* What every subcommand takes. */
struct common_options {
	const char *conf_path; /* -f FILE, or NULL */
	bool json;
	const char *operand; /* or NULL */
};

/* Exits after --help, --version or a wrong call. */
struct common_options options_parse(const struct usage *usage, int argc, char **argv);

void print_version(void);

#endif
