libcore_la_SOURCES += core/online/decide.h core/online/occupancy.h core/online/runtimes.h
