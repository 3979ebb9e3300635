libcore_la_SOURCES += \
	core/plan/arena.c core/plan/arena.h \
	core/plan/bound.c core/plan/bound.h \
	core/plan/division.c core/plan/division.h \
	core/plan/draft.c core/plan/draft.h \
	core/plan/gpu_requests.c core/plan/gpu_requests.h \
	core/plan/kept_nodes.c core/plan/kept_nodes.h \
	core/plan/keyed.c core/plan/keyed.h \
	core/plan/numbers.h \
	core/plan/overlap.c core/plan/overlap.h \
	core/plan/plan.h \
	core/plan/problem.c core/plan/problem.h \
	core/plan/ranking.c core/plan/ranking.h \
	core/plan/relaxation.c core/plan/relaxation.h \
	core/plan/scopes.c core/plan/scopes.h \
	core/plan/serial/anneal.c core/plan/serial/anneal.h \
	core/plan/serial/assignment.c core/plan/serial/assignment.h \
	core/plan/serial/balance.c core/plan/serial/balance.h \
	core/plan/serial/exact.c core/plan/serial/exact.h \
	core/plan/serial/exchange.c core/plan/serial/exchange.h \
	core/plan/serial/fill.c core/plan/serial/fill.h \
	core/plan/serial/lpt.c core/plan/serial/lpt.h \
	core/plan/serial/sequence.c core/plan/serial/sequence.h \
	core/plan/serial/serial.c core/plan/serial/serial.h \
	core/plan/shaped/calendar.c core/plan/shaped/calendar.h \
	core/plan/shaped/finder.c core/plan/shaped/finder.h \
	core/plan/shaped/heap.h \
	core/plan/shaped/listing.c core/plan/shaped/listing.h \
	core/plan/shaped/placer.c core/plan/shaped/placer.h \
	core/plan/shaped/reorder.c core/plan/shaped/reorder.h \
	core/plan/shaped/shaped.c core/plan/shaped/shaped.h \
	core/plan/shaped/tree.c core/plan/shaped/tree.h \
	core/plan/solve.c core/plan/solve.h \
	core/plan/tournament.h \
	core/plan/tradeoff.c core/plan/tradeoff.h \
	core/plan/work.h

PLAN_TEST_SOURCES = \
	tests/unit/core/plan/plan_audit.c tests/unit/core/plan/plan_audit.h \
	tests/unit/core/plan/plan_specimen.c tests/unit/core/plan/plan_specimen.h

check_PROGRAMS += \
	tests/unit/core/plan/plan_gpu_test \
	tests/unit/core/plan/plan_memory_test \
	tests/unit/core/plan/plan_property_test \
	tests/unit/core/plan/plan_reference_test \
	tests/unit/core/plan/plan_test \
	tests/unit/core/plan/ranking_test

tests_unit_core_plan_plan_gpu_test_SOURCES = tests/unit/core/plan/plan_gpu_test.c $(PLAN_TEST_SOURCES)
tests_unit_core_plan_plan_gpu_test_LDADD = $(UNIT_LIBS)

tests_unit_core_plan_plan_memory_test_SOURCES = tests/unit/core/plan/plan_memory_test.c $(PLAN_TEST_SOURCES)
tests_unit_core_plan_plan_memory_test_LDFLAGS = -Wl,--wrap=calloc,--wrap=realloc,--wrap=free
tests_unit_core_plan_plan_memory_test_LDADD = $(UNIT_LIBS)

tests_unit_core_plan_plan_property_test_SOURCES = tests/unit/core/plan/plan_property_test.c $(PLAN_TEST_SOURCES) \
	tests/unit/core/plan/plan_brute.c tests/unit/core/plan/plan_brute.h
tests_unit_core_plan_plan_property_test_LDADD = $(UNIT_LIBS)

tests_unit_core_plan_plan_reference_test_SOURCES = tests/unit/core/plan/plan_reference_test.c $(PLAN_TEST_SOURCES)
tests_unit_core_plan_plan_reference_test_LDADD = $(UNIT_LIBS) $(JSON_C_LIBS)

tests_unit_core_plan_plan_test_SOURCES = tests/unit/core/plan/plan_test.c $(PLAN_TEST_SOURCES)
tests_unit_core_plan_plan_test_LDADD = $(UNIT_LIBS)

tests_unit_core_plan_ranking_test_SOURCES = tests/unit/core/plan/ranking_test.c $(PLAN_TEST_SOURCES)
tests_unit_core_plan_ranking_test_LDADD = $(UNIT_LIBS)
