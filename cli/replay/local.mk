libcli_la_SOURCES += \
	cli/commands/replay.c \
	cli/replay/simulation/baseline.c cli/replay/simulation/baseline.h \
	cli/replay/report/chart.c cli/replay/report/chart.h \
	cli/replay/compare/comparison.c cli/replay/compare/comparison.h \
	cli/replay/simulation/power_states.c cli/replay/simulation/power_states.h \
	cli/replay/simulation/progress.c cli/replay/simulation/progress.h \
	cli/replay/report/report.h \
	cli/replay/report/report_html.c \
	cli/replay/report/report_json.c \
	cli/replay/report/report_text.c \
	cli/replay/simulation/simulate.c cli/replay/simulation/simulate.h

EXTRA_DIST += docs/savings.svg tests/bench/replay.py
