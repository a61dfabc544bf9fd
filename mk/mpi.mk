# `make mpi` builds build/c8opt-mpi, which differs from build/c8opt in one object.
MPICC ?= mpicc
MPIRUN ?= mpirun
MPI_OBJECTS := $(CLI_OBJECTS) $(filter-out %/search/cluster/cluster.o,$(ENGINE_OBJECTS)) \
  $(BUILD)/obj/search/cluster/cluster.mpi.o

.PHONY: mpi mpi-test
mpi: $(BUILD)/c8opt-mpi

$(BUILD)/c8opt-mpi: $(MPI_OBJECTS)
	$(LINK) -o $@ $^ $(LIBRARY_LINKS) $$($(MPICC) --showme:link)

$(BUILD)/obj/search/cluster/cluster.mpi.o: search/cluster/cluster.c
	@$(MPICC) --showme:compile >/dev/null 2>&1 || \
	  { echo 'make mpi needs Open MPI: sudo apt-get install libopenmpi-dev openmpi-bin' >&2; exit 1; }
	@mkdir -p $(@D)
	$(COMPILE) -DHAVE_MPI $$($(MPICC) --showme:compile) $< -o $@

# Small searches on 1, 2 and 4 ranks of this machine, against a single process.
mpi-test: $(BUILD)/c8opt $(BUILD)/c8opt-mpi
	MPIRUN='$(MPIRUN)' tests/search/mpi.sh $(BUILD)
