EXTRA_DIST += packaging/bootstrap packaging/lib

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
