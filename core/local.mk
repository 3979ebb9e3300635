noinst_LTLIBRARIES += libcore.la
libcore_la_LIBADD = -lm
libcore_la_SOURCES = \
	core/array.h \
	core/model.c core/model.h \
	core/nodeset.c core/nodeset.h \
	core/series.c core/series.h
