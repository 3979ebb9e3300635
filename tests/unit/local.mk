check_LTLIBRARIES = tests/unit/libunit.la
tests_unit_libunit_la_SOURCES = tests/unit/unit.c tests/unit/unit.h
UNIT_LIBS = tests/unit/libunit.la libcore.la $(CHECK_LIBS)

check_PROGRAMS += tests/unit/core/nodeset_test
tests_unit_core_nodeset_test_LDADD = $(UNIT_LIBS)
