EXTRA_DIST += packaging/bootstrap packaging/cluster packaging/demo packaging/in-root \
	$(srcdir)/packaging/lib/*.bash $(srcdir)/packaging/lib/cluster/*.bash packaging/lib/demo \
	packaging/debian packaging/slurm-sched-energy.spec.in

# The private cluster's two helpers. -rpath makes libtool build a library that can be preloaded.
noinst_PROGRAMS += packaging/keeper
packaging_keeper_SOURCES = packaging/lib/cluster/keeper.c
noinst_LTLIBRARIES += packaging/hostname.la
packaging_hostname_la_SOURCES = packaging/lib/cluster/hostname.c
packaging_hostname_la_LDFLAGS = -module -avoid-version -rpath /nowhere

FILL_IN = sed -e 's/[@]VERSION@/$(VERSION)/g' -e 's/[@]SLURM_VERSION@/$(SLURM_VERSION)/g' \
	-e "s/[@]DATE@/$$(date -R $${SOURCE_DATE_EPOCH:+-d @$$SOURCE_DATE_EPOCH})/"

# "rpmbuild -tb" looks for the spec in the tarball.
dist-hook:
	$(FILL_IN) $(srcdir)/packaging/$(PACKAGE).spec.in >$(distdir)/$(PACKAGE).spec

.PHONY: deb rpm
AM_DISTCHECK_CONFIGURE_FLAGS = --enable-werror --with-slurm='$(SLURM_PREFIX)'

if BUILD_PLUGIN
SLURM_OPTIONS = --with-slurm-source='$(SLURM_SOURCE_DIR)' --with-slurm-build='$(SLURM_BUILD_DIR)'

# distcheck builds for the same Slurm, but installs the plugins under its own prefix.
AM_DISTCHECK_CONFIGURE_FLAGS += $(SLURM_OPTIONS) --with-slurm-plugindir='$${libdir}/slurm'

# Slurm has no use for libtool's .la files. Without them, libtool cannot uninstall.
install-data-hook:
	for plugin in $(slurmplugin_LTLIBRARIES); do \
		rm -f "$(DESTDIR)$(slurmplugindir)/$$(basename $$plugin)"; \
	done

uninstall-hook:
	for plugin in $(slurmplugin_LTLIBRARIES); do \
		rm -f "$(DESTDIR)$(slurmplugindir)/$$(basename $$plugin .la).so"; \
	done

deb: dist
	@command -v dh >/dev/null || { echo "make deb needs the debhelper package." >&2; false; }
	rm -rf debbuild && mkdir debbuild && tar -C debbuild -xzf $(distdir).tar.gz
	cd debbuild/$(distdir) && cp -R packaging/debian . && \
		$(FILL_IN) debian/changelog.in >debian/changelog && \
		MAKEFLAGS= SLURM_OPTIONS="$(SLURM_OPTIONS)" SLURM_VERSION=$(SLURM_VERSION) \
		dpkg-buildpackage --build=binary --no-sign --ignore-builtin-builddeps
	mv debbuild/$(PACKAGE)_*.deb . && rm -rf debbuild

rpm: dist
	rm -rf rpmbuild
	MAKEFLAGS= rpmbuild -tb $(RPMFLAGS) $(distdir).tar.gz \
		--define '_topdir $(abs_builddir)/rpmbuild' \
		--define 'slurm_source $(SLURM_SOURCE_DIR)' --define 'slurm_build $(SLURM_BUILD_DIR)' \
		--define 'slurm_version $(SLURM_VERSION)' --define 'slurm_plugindir $(slurmplugindir)'
	mv rpmbuild/RPMS/*/*.rpm . && rm -rf rpmbuild
else
AM_DISTCHECK_CONFIGURE_FLAGS += --disable-plugin

deb rpm:
	@echo "A package holds the plugins: configure without --disable-plugin." >&2
	@false
endif
