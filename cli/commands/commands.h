/* commands.h - senergy's subcommands, and how they end */

#ifndef CLI_COMMANDS_COMMANDS_H
#define CLI_COMMANDS_COMMANDS_H

enum exit_code {
	EXIT_OK = 0,
	EXIT_BAD_INPUT = 1, /* also a failure to write, or to get memory */
	EXIT_WRONG_CALL = 2,
};

/* argv[0] is the subcommand's name. Each returns an exit code; main() checks standard output. */
int check_command(int argc, char **argv);
int init_command(int argc, char **argv);
int plan_command(int argc, char **argv);
int rank_command(int argc, char **argv);
int replay_command(int argc, char **argv);
int status_command(int argc, char **argv);

#endif
