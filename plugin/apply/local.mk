plugin_libagent_la_SOURCES += \
	plugin/apply/cheapest_first.c plugin/apply/cheapest_first.h \
	plugin/apply/dispatch.c plugin/apply/dispatch.h \
	plugin/apply/fallback.c plugin/apply/fallback.h \
	plugin/apply/mask_pending.c plugin/apply/mask_pending.h \
	plugin/apply/queue_order.c plugin/apply/queue_order.h \
	plugin/apply/start_job.c plugin/apply/start_job.h
