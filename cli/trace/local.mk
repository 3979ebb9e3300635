libcli_la_SOURCES += \
	cli/trace/sacct.c cli/trace/sacct.h \
	cli/trace/sacct_field.c cli/trace/sacct_field.h \
	cli/trace/sacct_row.c cli/trace/sacct_row.h \
	cli/trace/swf.c cli/trace/swf.h \
	cli/trace/trace.c cli/trace/trace.h \
	cli/trace/trace_file.c cli/trace/trace_file.h

CLI_LIBS += $(ZLIB_LIBS)

include cli/slurm_conf/local.mk
