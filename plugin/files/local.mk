plugin_libagent_la_SOURCES += \
	plugin/files/atomic_file.c plugin/files/atomic_file.h \
	plugin/files/file_writer.c plugin/files/file_writer.h \
	plugin/files/loaded_conf.c plugin/files/loaded_conf.h \
	plugin/files/saved_series.c plugin/files/saved_series.h \
	plugin/files/series_reading.c plugin/files/series_reading.h \
	plugin/files/series_watch.c plugin/files/series_watch.h
