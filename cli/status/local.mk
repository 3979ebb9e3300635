libcli_la_SOURCES += \
	cli/status.c \
	cli/status/state.c cli/status/state.h \
	cli/status/text.c cli/status/text.h
