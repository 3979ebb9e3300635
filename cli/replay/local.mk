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
	cli/replay/simulate.c cli/replay/simulate.h

EXTRA_DIST += docs/savings.svg tests/bench/replay.py
