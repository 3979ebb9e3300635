libcli_la_SOURCES += \
	cli/slurm_conf/constraint.c cli/slurm_conf/constraint.h \
	cli/slurm_conf/gres.c cli/slurm_conf/gres.h \
	cli/slurm_conf/node_lines.c cli/slurm_conf/node_lines.h \
	cli/slurm_conf/node_lists.c cli/slurm_conf/node_lists.h \
	cli/slurm_conf/partition_lines.c cli/slurm_conf/partition_lines.h \
	cli/slurm_conf/power_saving.c cli/slurm_conf/power_saving.h \
	cli/slurm_conf/running_conf.c cli/slurm_conf/running_conf.h \
	cli/slurm_conf/site_conf.c cli/slurm_conf/site_conf.h \
	cli/slurm_conf/slurm_conf_file.c cli/slurm_conf/slurm_conf_file.h \
	cli/slurm_conf/statement.c cli/slurm_conf/statement.h \
	cli/slurm_conf/value.c cli/slurm_conf/value.h
