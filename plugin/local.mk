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
	plugin/apply/cheapest_first.c plugin/apply/cheapest_first.h \
	plugin/apply/dispatch.c plugin/apply/dispatch.h \
	plugin/apply/fallback.c plugin/apply/fallback.h \
	plugin/apply/mask_pending.c plugin/apply/mask_pending.h \
	plugin/apply/queue_order.c plugin/apply/queue_order.h \
	plugin/apply/start_job.c plugin/apply/start_job.h \
	plugin/engine.c plugin/engine.h \
	plugin/files/atomic_file.c plugin/files/atomic_file.h \
	plugin/files/loaded_conf.c plugin/files/loaded_conf.h \
	plugin/pacer.c plugin/pacer.h \
	plugin/planning.c plugin/planning.h \
	plugin/report/meter.c plugin/report/meter.h \
	plugin/report/metrics.c plugin/report/metrics.h \
	plugin/report/publisher.c plugin/report/publisher.h \
	plugin/report/report.c plugin/report/report.h \
	plugin/report/state_json.c plugin/report/state_json.h \
	plugin/slurm/backfill_lock.c plugin/slurm/backfill_lock.h \
	plugin/slurm/backfill_pause.c plugin/slurm/backfill_pause.h \
	plugin/slurm/clock.h \
	plugin/slurm/compat.c plugin/slurm/compat.h \
	plugin/slurm/gres.c plugin/slurm/gres.h \
	plugin/slurm/handling.c plugin/slurm/handling.h \
	plugin/slurm/locks.c plugin/slurm/locks.h \
	plugin/slurm/mask.c plugin/slurm/mask.h \
	plugin/slurm/power_saving.c plugin/slurm/power_saving.h \
	plugin/slurm/reason.c plugin/slurm/reason.h \
	plugin/slurm/route.c plugin/slurm/route.h \
	plugin/slurm/sched_params.c plugin/slurm/sched_params.h \
	plugin/snapshot/allocations.c plugin/snapshot/allocations.h \
	plugin/snapshot/allowed_nodes.c plugin/snapshot/allowed_nodes.h \
	plugin/snapshot/inventory.c plugin/snapshot/inventory.h \
	plugin/snapshot/job_request.c plugin/snapshot/job_request.h \
	plugin/snapshot/queue.c plugin/snapshot/queue.h \
	plugin/snapshot/snapshot.h \
	plugin/snapshot/waiting_jobs.c plugin/snapshot/waiting_jobs.h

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
