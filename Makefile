# A front door to CMake. Each target installs the Debian packages that it lacks.
JOBS ?= $(shell nproc)
MAKEFLAGS += --no-print-directory

PYTHON ?= /usr/bin/python3
CONFIGURE_WITH_PYTHON = cmake --preset release -DNERODE_BUILD_PYTHON=ON -DPython_EXECUTABLE='$(PYTHON)' $(CMAKE_FLAGS)

# For the tests and the benchmark: a folder with walnut/, snort/ and so on.
CORPUS ?= $(NERODE_CORPUS)
export NERODE_CORPUS := $(abspath $(CORPUS))

.PHONY: build python demo test check install package sanitize races fuzz lint bench bench-routes bench-commands bench-bound bench-patterns bench-lexers bench-systems bench-transducers bench-growth bench-library bench-python clean

build:
	@scripts/install-packages build test
	cmake --preset release $(CMAKE_FLAGS)
	cmake --build build -j $(JOBS) --target nerode_programs

# The Python module, in build/python: make python [PYTHON=interpreter]
python:
	@scripts/install-packages build test python
	$(CONFIGURE_WITH_PYTHON)
	cmake --build build -j $(JOBS) --target nerode_python
	@echo "To use it: export PYTHONPATH=$(CURDIR)/build/python"

# Only the command, with no tests and no MPI, unless build/ is set up for more already.
demo:
	@scripts/install-packages build demo
	test -f build/Makefile -o -f build/build.ninja || cmake --preset demo $(CMAKE_FLAGS)
	cmake --build build -j $(JOBS) --target nerode_cli
	@scripts/demo build/nerode
	@! grep -q '^NERODE_DEMO_BUILD:BOOL=ON' build/CMakeCache.txt || \
	  echo "build/nerode is ready to use. 'make' optimizes the rest of it fully, and adds nerode-mpi."

test:
	@scripts/install-packages build test python python-test
	$(CONFIGURE_WITH_PYTHON)
	cmake --build build -j $(JOBS)
	ctest --preset release -j $(JOBS)

# The quick loop: make check [ONLY=a folder of tests/]
check:
	@scripts/install-packages build test dev
	test -f build-dev/build.ninja || cmake --preset dev $(CMAKE_FLAGS)
	cmake --build --preset dev -j $(JOBS) $(if $(ONLY),--target nerode_$(ONLY)_tests)
	ctest --preset dev -j $(JOBS) $(if $(ONLY),--label-regex '^nerode_$(ONLY)_tests$$')

# make install [PREFIX=/usr/local]
install: build
	cmake --install build $(if $(PREFIX),--prefix '$(PREFIX)')

package: build
	cpack --config build/CPackConfig.cmake -B build

sanitize:
	@scripts/install-packages build test
	cmake --preset sanitize $(CMAKE_FLAGS)
	cmake --build --preset sanitize -j $(JOBS)
	ctest --preset sanitize -j $(JOBS)

races:
	@scripts/install-packages build test
	cmake --preset races $(CMAKE_FLAGS)
	cmake --build build-races -j $(JOBS) --target nerode_races
	TSAN_OPTIONS='halt_on_error=1 suppressions=tests/races/suppressions.txt' build-races/nerode_races $(or $(ROUNDS),60)

# make fuzz [TIME=seconds for each target] [TARGETS="mata json"]
fuzz: build
	@scripts/install-packages fuzz
	cmake --preset fuzz
	cmake --build build-fuzz -j $(JOBS) --target nerode_fuzz
	scripts/fuzz $(or $(TIME),120) $(TARGETS)

lint: python
	@scripts/install-packages build test python bench lint
	scripts/lint

# make bench [SIZE=full] [CORPUS=folder] [AUTOMATA=folder] [QUESTIONS=folder] [FILTER=regex] [LIMIT=seconds]
bench: build
	@scripts/install-packages bench brics
	cmake --preset release -DNERODE_BUILD_BENCHMARKS=ON
	cmake --build build -j $(JOBS) --target nerode_bench
	@mkdir -p build/results
	build/nerode_bench $(if $(filter full,$(SIZE)),--full) $(if $(CORPUS),--corpus '$(CORPUS)') \
	  $(if $(AUTOMATA),--automata '$(AUTOMATA)') $(if $(QUESTIONS),--questions '$(QUESTIONS)') \
	  $(if $(LIMIT),--time-limit $(LIMIT)) --benchmark_filter='$(or $(FILTER),$(if $(AUTOMATA),^own/,.))' --benchmark_out=build/results/results.json; \
	  status=$$?; /usr/bin/python3 -B bench/report.py build/results/results.json && exit $$status

bench-routes: build
	/usr/bin/python3 -B bench/routes.py build/nerode '$(CORPUS)/walnut' '$(CORPUS)/hard'

# make bench-commands [STATES=1e9]
bench-commands: build
	@scripts/install-packages bench
	/usr/bin/python3 -B bench/commands.py build/nerode $(if $(STATES),--states $(STATES))

# make bench-bound NFA=file [ENOUGH=states]
bench-bound: build
	@scripts/install-packages bench
	cmake --preset release -DNERODE_BUILD_BENCHMARKS=ON
	cmake --build build -j $(JOBS) --target nerode_bench_bound
	build/nerode_bench_bound '$(NFA)' $(or $(ENOUGH),100000000)

# make bench-patterns [FILTER=regex] [LIMIT=seconds]
bench-patterns: build
	@scripts/install-packages bench brics
	cmake --preset release -DNERODE_BUILD_BENCHMARKS=ON
	cmake --build build -j $(JOBS) --target nerode_bench_pattern
	/usr/bin/python3 -B bench/patterns.py build/nerode_bench_pattern --filter '$(or $(FILTER),.)' --limit $(or $(LIMIT),5)

bench-lexers: build
	@scripts/install-packages bench
	/usr/bin/python3 -B bench/lexers.py build/nerode
	/usr/bin/python3 -B bench/scanners.py build/nerode-lex

# make bench-systems [CORPUS=folder], with mCRL2's ltsconvert, boa or ltsinfo on the path
bench-systems: build
	@scripts/install-packages bench
	/usr/bin/python3 -B bench/systems.py build/nerode $(if $(CORPUS),--systems '$(CORPUS)/systems')

# make bench-transducers [SPEECH=folder] [TOKENS=count]
bench-transducers: build
	@scripts/install-packages bench transducers
	/usr/bin/python3 -B bench/transducers.py build/nerode $(if $(SPEECH),--speech '$(SPEECH)') $(if $(TOKENS),--tokens $(TOKENS))

bench-growth: build python
	PYTHONPATH=build/python '$(PYTHON)' -B bench/growth.py build/nerode

bench-library: build
	@scripts/install-packages bench
	cmake --preset release -DNERODE_BUILD_BENCHMARKS=ON
	cmake --build build -j $(JOBS) --target nerode_bench_library
	build/nerode_bench_library

bench-python: python
	@scripts/install-packages bench
	cmake --preset release -DNERODE_BUILD_BENCHMARKS=ON
	cmake --build build -j $(JOBS) --target nerode_bench_calls
	PYTHONPATH=build/python '$(PYTHON)' -B bench/python_calls.py build/nerode_bench_calls

clean:
	rm -rf build build-*/
