libcli_la_SOURCES += \
	cli/commands/status.c \
	cli/status/plugin_state.c cli/status/plugin_state.h \
	cli/status/status_text.c cli/status/status_text.h
