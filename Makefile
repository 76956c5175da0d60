# A front door to CMake. Each target installs the Debian packages that it lacks.
JOBS ?= $(shell nproc)
MAKEFLAGS += --no-print-directory

# For the tests and the benchmark: a folder with walnut/, snort/ and so on.
CORPUS ?= $(NERODE_CORPUS)
export NERODE_CORPUS := $(abspath $(CORPUS))

.PHONY: build demo test sanitize lint bench bench-lexers clean

build:
	@scripts/install-packages build test
	cmake --preset release $(CMAKE_FLAGS)
	cmake --build build -j $(JOBS) --target nerode_cli

demo: build
	@scripts/install-packages demo
	@scripts/demo build/nerode

test: build
	cmake --build build -j $(JOBS)
	ctest --preset release -j $(JOBS)

sanitize:
	@scripts/install-packages build test
	cmake --preset sanitize $(CMAKE_FLAGS)
	cmake --build --preset sanitize -j $(JOBS)
	ctest --preset sanitize -j $(JOBS)

lint:
	@scripts/install-packages build test bench lint
	scripts/lint

# make bench [SIZE=full] [CORPUS=folder] [AUTOMATA=folder] [FILTER=regex] [LIMIT=seconds]
bench: build
	@scripts/install-packages bench
	cmake --preset release -DNERODE_BUILD_BENCHMARKS=ON
	cmake --build build -j $(JOBS) --target nerode_bench
	@mkdir -p build/results
	build/nerode_bench $(if $(filter full,$(SIZE)),--full) $(if $(CORPUS),--corpus '$(CORPUS)') \
	  $(if $(AUTOMATA),--automata '$(AUTOMATA)') $(if $(LIMIT),--time-limit $(LIMIT)) \
	  --benchmark_filter='$(or $(FILTER),$(if $(AUTOMATA),^own/,.))' --benchmark_out=build/results/results.json; \
	  status=$$?; /usr/bin/python3 -B bench/report.py build/results/results.json && exit $$status

bench-lexers: build
	@scripts/install-packages bench
	/usr/bin/python3 -B bench/lexers.py build/nerode

clean:
	rm -rf build build-*/
