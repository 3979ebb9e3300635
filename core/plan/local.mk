libcore_la_SOURCES += core/plan/plan.h
