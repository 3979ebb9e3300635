libcli_la_SOURCES += \
	cli/commands/replay.c \
	cli/replay/baseline.c cli/replay/baseline.h \
	cli/replay/chart.c cli/replay/chart.h \
	cli/replay/comparison.c cli/replay/comparison.h \
	cli/replay/power_states.c cli/replay/power_states.h \
	cli/replay/progress.c cli/replay/progress.h \
	cli/replay/report.h \
	cli/replay/report_html.c \
	cli/replay/report_json.c \
	cli/replay/report_text.c \
	cli/replay/sacct.c cli/replay/sacct.h \
	cli/replay/sacct_field.c cli/replay/sacct_field.h \
	cli/replay/sacct_row.c cli/replay/sacct_row.h \
	cli/replay/simulate.c cli/replay/simulate.h \
	cli/replay/swf.c cli/replay/swf.h \
	cli/replay/trace.c cli/replay/trace.h \
	cli/replay/trace_file.c cli/replay/trace_file.h

CLI_LIBS += $(ZLIB_LIBS)

EXTRA_DIST += docs/savings.svg tests/bench/replay.py
