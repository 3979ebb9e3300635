libcore_la_SOURCES += \
	core/online/decide.c core/online/decide.h \
	core/online/demand.c core/online/demand.h \
	core/online/forecast.c core/online/forecast.h \
	core/online/grow.h \
	core/online/holding.c core/online/holding.h \
	core/online/idmap.c core/online/idmap.h \
	core/online/ledger.h \
	core/online/occupancy.c core/online/occupancy.h \
	core/online/pass.c core/online/pass.h \
	core/online/reservation.c core/online/reservation.h \
	core/online/room.c \
	core/online/roster.c core/online/roster.h \
	core/online/runtimes.c core/online/runtimes.h \
	core/online/standing.c core/online/standing.h \
	core/online/summary.c core/online/summary.h \
	core/online/tariff.c core/online/tariff.h
