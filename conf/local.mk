# Not linked with libslurm: inside slurmctld, the daemon supplies the host-list functions.
noinst_LTLIBRARIES += libconf.la
libconf_la_LIBADD = $(LIBCONFIG_LIBS) -lm
libconf_la_SOURCES = \
	conf/array.h \
	conf/document.c conf/document.h \
	conf/energy_conf.c conf/energy_conf.h \
	conf/host_list.c conf/host_list.h \
	conf/name_table.c conf/name_table.h \
	conf/outline.c conf/outline.h \
	conf/refusal.c conf/refusal.h \
	conf/settings.c conf/settings.h \
	conf/slurm_time.c conf/slurm_time.h \
	conf/spelling.c conf/spelling.h \
	conf/text.c conf/text.h \
	conf/token.c conf/token.h \
	conf/utf8.c conf/utf8.h

exampledir = $(docdir)/examples
dist_example_DATA = conf/energy.conf.example
