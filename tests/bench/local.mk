EXTRA_DIST += \
	tests/bench/planner.py \
	tests/bench/planner_cases.py \
	tests/bench/planner_runs.py

# BENCH names the parts to run; the default is all of them.
.PHONY: bench
bench: senergy$(EXEEXT)
	python3 -B $(srcdir)/tests/bench/planner.py --senergy ./senergy$(EXEEXT) $(BENCH)
