plugin_libagent_la_SOURCES += \
	plugin/files/atomic_file.c plugin/files/atomic_file.h \
	plugin/files/loaded_conf.c plugin/files/loaded_conf.h
