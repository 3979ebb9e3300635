libcore_la_SOURCES += \
	core/plan/division.h \
	core/plan/plan.h \
	core/plan/ranking.h \
	core/plan/tradeoff.h \
	core/plan/work.h
