EXTRA_DIST += packaging/bootstrap packaging/cluster packaging/lib

# The private cluster's two helpers. -rpath makes libtool build a library that can be preloaded.
noinst_PROGRAMS += packaging/keeper
packaging_keeper_SOURCES = packaging/lib/cluster/keeper.c
noinst_LTLIBRARIES += packaging/hostname.la
packaging_hostname_la_SOURCES = packaging/lib/cluster/hostname.c
packaging_hostname_la_LDFLAGS = -module -avoid-version -rpath /nowhere

# distcheck builds for the same Slurm, but installs the plugins under its own prefix.
AM_DISTCHECK_CONFIGURE_FLAGS = --enable-werror --with-slurm='$(SLURM_PREFIX)'
if BUILD_PLUGIN
AM_DISTCHECK_CONFIGURE_FLAGS += \
	--with-slurm-source='$(SLURM_SOURCE_DIR)' \
	--with-slurm-build='$(SLURM_BUILD_DIR)' \
	--with-slurm-plugindir='$${libdir}/slurm'
else
AM_DISTCHECK_CONFIGURE_FLAGS += --disable-plugin
endif
