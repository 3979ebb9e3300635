#!/usr/bin/env bats
# Measured watts beside modelled ones.

load ../helpers/report

@test "measured watts stand beside the model of the same nodes, with no job to prompt them" {
	two_classes "metrics_file = \"$PWD/energy.prom\";"
	start_four --slurmd none
	cluster stop-controller
	cluster set "$(grep ^PluginDir= "$SLURM_CONF"):$BUILD_DIR/tests/cluster/counters/.libs" \
		AcctGatherEnergyType=acct_gather_energy/file AcctGatherNodeFreq=1
	for reading in dear1=70 dear2=0 lean1=11 lean2=12; do
		echo "${reading#*=} now" >"$SLURM_CONF.${reading%=*}.watts"
	done
	cluster start-controller
	cluster start-nodes 'dear[1-2],lean[1-2]'
	wait_until status_has '[.classes[] | [.measured_node_count, .measured_watts,
		.measured_nodes_modelled_watts, .modelled_watts]] == [[1, 70, 10, 20], [2, 23, 20, 20]]'
	wait_until metric_is 'measured_watts{class="dear[1-4]"}' 70
	promtool check metrics <energy.prom
	assert_equal "$(answer '.findings[] | select(.code == "watts-differ") | .problem' check --timeout "$PATIENCE")" \
		'dear[1-4]: 1 node measured at 70 W just now, where energy.conf gives a modelled 10 W'

	echo '90 now' >new.watts
	mv new.watts "$SLURM_CONF.dear1.watts"
	wait_until status_has '.classes[0].measured_watts == 90'
}
