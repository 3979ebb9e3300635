plugin_libagent_la_SOURCES += \
	plugin/slurm/accounting_limits.c plugin/slurm/accounting_limits.h \
	plugin/slurm/admission.c plugin/slurm/admission.h \
	plugin/slurm/backfill_lock.c plugin/slurm/backfill_lock.h \
	plugin/slurm/backfill_pause.c plugin/slurm/backfill_pause.h \
	plugin/slurm/fence.c plugin/slurm/fence.h \
	plugin/slurm/clock.h \
	plugin/slurm/compat.c plugin/slurm/compat.h \
	plugin/slurm/completing.c plugin/slurm/completing.h \
	plugin/slurm/energy_counter.c plugin/slurm/energy_counter.h \
	plugin/slurm/gres.c plugin/slurm/gres.h \
	plugin/slurm/handling.c plugin/slurm/handling.h \
	plugin/slurm/interactive.c plugin/slurm/interactive.h \
	plugin/slurm/locks.c plugin/slurm/locks.h \
	plugin/slurm/mask.c plugin/slurm/mask.h \
	plugin/slurm/node_filter.c plugin/slurm/node_filter.h \
	plugin/slurm/power_saving.c plugin/slurm/power_saving.h \
	plugin/slurm/reason.c plugin/slurm/reason.h \
	plugin/slurm/route.c plugin/slurm/route.h \
	plugin/slurm/sched_params.c plugin/slurm/sched_params.h \
	plugin/slurm/selection.c plugin/slurm/selection.h \
	plugin/slurm/stored_comment.c plugin/slurm/stored_comment.h
