# All of senergy but main(), so that tests and fuzzers can link its parts.
noinst_LTLIBRARIES += libcli.la
libcli_la_SOURCES = \
	cli/check.c cli/commands.h \
	cli/figures.c cli/figures.h \
	cli/host_text.c cli/host_text.h \
	cli/html.c cli/html.h \
	cli/json_output.c cli/json_output.h \
	cli/message.c cli/message.h \
	cli/options.c cli/options.h \
	cli/output_file.c cli/output_file.h \
	cli/site_files.c cli/site_files.h \
	cli/table.c cli/table.h
CLI_LIBS = libcli.la libconf.la libcore.la $(JSON_C_LIBS) $(LIBSLURM_LIBS)

# cli/replay/local.mk adds to senergy_SOURCES and senergy_LDADD.
bin_PROGRAMS += senergy
senergy_SOURCES = cli/main.c
senergy_LDADD = $(CLI_LIBS)
