# `make verify-test` runs the verifier's slow checks, which take about a minute.
.PHONY: verify-test
verify-test: $(BUILD)/c8opt $(BUILD)/c8opt-tests
	C8OPT=$(BUILD)/c8opt sh tests/verify/slow_checks.sh
	C8OPT_MUTANTS=30 CK_RUN_SUITE=mutants $(BUILD)/c8opt-tests
	C8OPT_MUTANTS=30 CK_RUN_SUITE=induction_mutants $(BUILD)/c8opt-tests
	C8OPT_MUTANTS=300 CK_RUN_SUITE=linear $(BUILD)/c8opt-tests
	C8OPT_MUTANTS=10 CK_RUN_SUITE=every_machine $(BUILD)/c8opt-tests
