libcore_la_SOURCES += \
	core/online/aim.c core/online/aim.h \
	core/online/backlog.c core/online/backlog.h \
	core/online/cession.c core/online/cession.h \
	core/online/decide.c core/online/decide.h \
	core/online/demand.c core/online/demand.h \
	core/online/forecast.c core/online/forecast.h \
	core/online/holding.c core/online/holding.h \
	core/online/idmap.c core/online/idmap.h \
	core/online/ledger.h \
	core/online/occupancy.c core/online/occupancy.h \
	core/online/pass.c core/online/pass.h \
	core/online/patience.c core/online/patience.h \
	core/online/reservation.c core/online/reservation.h \
	core/online/room.c \
	core/online/roster.c core/online/roster.h \
	core/online/runtimes.c core/online/runtimes.h \
	core/online/standing.c core/online/standing.h \
	core/online/summary.c core/online/summary.h \
	core/online/tariff.c core/online/tariff.h \
	core/online/timetable.c core/online/timetable.h

ONLINE_RIG = tests/unit/online_rig.c tests/unit/online_rig.h

check_PROGRAMS += tests/unit/decide_batch_test
tests_unit_decide_batch_test_SOURCES = tests/unit/decide_batch_test.c $(ONLINE_RIG)
tests_unit_decide_batch_test_LDADD = $(UNIT_LIBS)

check_PROGRAMS += tests/unit/decide_placing_test
tests_unit_decide_placing_test_SOURCES = tests/unit/decide_placing_test.c $(ONLINE_RIG)
tests_unit_decide_placing_test_LDADD = $(UNIT_LIBS)

check_PROGRAMS += tests/unit/decide_property_test
tests_unit_decide_property_test_SOURCES = tests/unit/decide_property_test.c $(ONLINE_RIG)
tests_unit_decide_property_test_LDADD = $(UNIT_LIBS)
tests_unit_decide_property_test_LDFLAGS = -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc

check_PROGRAMS += tests/unit/decide_waiting_test
tests_unit_decide_waiting_test_SOURCES = tests/unit/decide_waiting_test.c $(ONLINE_RIG)
tests_unit_decide_waiting_test_LDADD = $(UNIT_LIBS)

check_PROGRAMS += tests/unit/runtimes_test
tests_unit_runtimes_test_LDADD = $(UNIT_LIBS)

EXTRA_PROGRAMS += tests/bench/decide_bench
tests_bench_decide_bench_LDADD = libcore.la
CLEANFILES += tests/bench/decide_bench
