if BUILD_PLUGIN
# Slurm's headers are GNU C.
PLUGIN_CPPFLAGS = $(SLURM_INTERNAL_CPPFLAGS) $(AM_CPPFLAGS)
PLUGIN_CFLAGS = $(AM_CFLAGS) -std=gnu11 -pthread
PLUGIN_LDFLAGS = -module -avoid-version -pthread -Wl,-z,nodelete

noinst_LTLIBRARIES += plugin/libagent.la
plugin_libagent_la_CPPFLAGS = $(PLUGIN_CPPFLAGS)
plugin_libagent_la_CFLAGS = $(PLUGIN_CFLAGS)
plugin_libagent_la_LIBADD = libconf.la libcore.la $(JSON_C_LIBS)
plugin_libagent_la_SOURCES = \
	plugin/agent.c plugin/agent.h \
	plugin/clock.h \
	plugin/compat.c plugin/compat.h \
	plugin/describe.c plugin/describe.h \
	plugin/dispatch.c plugin/dispatch.h \
	plugin/enclose.c plugin/enclose.h \
	plugin/engine.c plugin/engine.h \
	plugin/fallback.c plugin/fallback.h \
	plugin/fence.c plugin/fence.h \
	plugin/file.c plugin/file.h \
	plugin/gate.c plugin/gate.h \
	plugin/gres.c plugin/gres.h \
	plugin/handling.c plugin/handling.h \
	plugin/inventory.c plugin/inventory.h \
	plugin/ladder.c plugin/ladder.h \
	plugin/locks.c plugin/locks.h \
	plugin/meter.c plugin/meter.h \
	plugin/metrics.c plugin/metrics.h \
	plugin/pacer.c plugin/pacer.h \
	plugin/parameters.c plugin/parameters.h \
	plugin/pause.c plugin/pause.h \
	plugin/planning.c plugin/planning.h \
	plugin/power.c plugin/power.h \
	plugin/publisher.c plugin/publisher.h \
	plugin/queue.c plugin/queue.h \
	plugin/reach.c plugin/reach.h \
	plugin/reason.c plugin/reason.h \
	plugin/report.c plugin/report.h \
	plugin/request.c plugin/request.h \
	plugin/route.c plugin/route.h \
	plugin/setup.c plugin/setup.h \
	plugin/start.c plugin/start.h \
	plugin/state.c plugin/state.h \
	plugin/survey.c plugin/survey.h \
	plugin/turns.c plugin/turns.h

slurmplugin_LTLIBRARIES = plugin/sched_energy.la plugin/job_submit_energy.la

plugin_sched_energy_la_SOURCES = plugin/sched_energy.c
plugin_sched_energy_la_CPPFLAGS = $(PLUGIN_CPPFLAGS)
plugin_sched_energy_la_CFLAGS = $(PLUGIN_CFLAGS)
plugin_sched_energy_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugin_sched_energy_la_LIBADD = plugin/libagent.la $(SLURM_PLUGIN_LIBS)

plugin_job_submit_energy_la_SOURCES = plugin/job_submit_energy.c
plugin_job_submit_energy_la_CPPFLAGS = $(PLUGIN_CPPFLAGS)
plugin_job_submit_energy_la_CFLAGS = $(PLUGIN_CFLAGS)
plugin_job_submit_energy_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugin_job_submit_energy_la_LIBADD = plugin/libagent.la $(SLURM_PLUGIN_LIBS)
endif

EXTRA_DIST += conf/state_file.h
include tests/cluster/tools/local.mk

dist_man8_MANS = docs/man/sched_energy.8
