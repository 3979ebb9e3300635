# All of senergy but main(), so that tests and fuzzers can link its parts.
noinst_LTLIBRARIES += libcli.la
libcli_la_SOURCES = \
	cli/check.c \
	cli/commands.h \
	cli/figures.c cli/figures.h \
	cli/host_text.c cli/host_text.h \
	cli/html.c cli/html.h \
	cli/init.c \
	cli/json_output.c cli/json_output.h \
	cli/message.c cli/message.h \
	cli/options.c cli/options.h \
	cli/output_file.c cli/output_file.h \
	cli/plan.c \
	cli/rank.c \
	cli/site_files.c cli/site_files.h \
	cli/table.c cli/table.h \
	cli/audit/audit.h \
	cli/audit/findings.c cli/audit/findings.h \
	cli/audit/nodes.c \
	cli/audit/plugin_file.c cli/audit/plugin_file.h \
	cli/audit/setup.c \
	cli/batch/gantt.c cli/batch/gantt.h \
	cli/batch/job_file.c cli/batch/job_file.h \
	cli/batch/proposal.c cli/batch/proposal.h \
	cli/batch/proposal_html.c \
	cli/batch/proposal_json.c \
	cli/batch/proposal_text.c \
	cli/batch/scenario.c cli/batch/scenario.h \
	cli/batch/workload.c cli/batch/workload.h \
	cli/input/csv.c cli/input/csv.h \
	cli/input/csv_row.c cli/input/csv_row.h \
	cli/input/number.c cli/input/number.h \
	cli/live/compat.h \
	cli/live/probe.c cli/live/probe.h \
	cli/live/queue.c cli/live/queue.h \
	cli/live/request.c cli/live/request.h \
	cli/live/site.c cli/live/site.h \
	cli/survey/power_fit.c cli/survey/power_fit.h \
	cli/survey/readings.c \
	cli/survey/starter.c \
	cli/survey/survey.c cli/survey/survey.h
CLI_LIBS = libcli.la libconf.la libcore.la $(JSON_C_LIBS) $(LIBSLURM_LIBS)

bin_PROGRAMS += senergy
senergy_SOURCES = cli/main.c
senergy_LDADD = $(CLI_LIBS)

check_PROGRAMS += tests/unit/cli_numbers_test
tests_unit_cli_numbers_test_LDADD = $(CLI_LIBS) $(UNIT_LIBS)

# A stand-in for a node's energy counter. -rpath makes libtool build a shared object.
noinst_LTLIBRARIES += tests/cluster/counters/acct_gather_energy_file.la
tests_cluster_counters_acct_gather_energy_file_la_SOURCES = tests/cluster/counters/energy_file.c
tests_cluster_counters_acct_gather_energy_file_la_LDFLAGS = -module -avoid-version -rpath /nowhere

EXTRA_DIST += tests/cli tests/fuzz

dist_man1_MANS = docs/man/senergy.1
bashcompletiondir = $(datadir)/bash-completion/completions
dist_bashcompletion_DATA = cli/completion/senergy
