# The fuzz targets. tests/fuzz/run reads this after the build folder's Makefile, for its flags.

FUZZ_CC ?= clang
FUZZ_FLAGS = -std=c11 -O1 -g -fsanitize=address,undefined,float-cast-overflow \
	-fno-sanitize-recover=all

fuzz_sources = $(wildcard $(addprefix $(top_srcdir)/, \
	conf/*.c cli/input/csv*.c cli/init/*.c cli/trace/sacct*.c))
fuzz_objects = $(fuzz_sources:$(top_srcdir)/%.c=fuzz/%.o) $(patsubst %,fuzz/%.o, \
	core/model core/nodeset cli/output/figures cli/output/host_text cli/output/message cli/batch/job_file \
	cli/batch/workload cli/trace/swf cli/trace/trace cli/trace/trace_file tests/fuzz/harness)

fuzz/%.o: $(top_srcdir)/%.c
	mkdir -p $(@D)
	$(FUZZ_CC) $(DEFS) -I. $(AM_CPPFLAGS) $(FUZZ_FLAGS) -fsanitize=fuzzer-no-link -MMD -MP -c -o $@ $<

fuzz/%_fuzz: fuzz/tests/fuzz/%_fuzz.o $(fuzz_objects)
	$(FUZZ_CC) $(FUZZ_FLAGS) -fsanitize=fuzzer -Wl,--wrap=open -o $@ $^ \
		$(LIBCONFIG_LIBS) $(ZLIB_LIBS) $(LIBSLURM_LIBS) -lm

.PRECIOUS: fuzz/%.o
-include $(fuzz_objects:.o=.d) $(wildcard fuzz/tests/fuzz/*_fuzz.d)
