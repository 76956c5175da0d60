"""What calling from Python costs over calling from C++: python_calls.py NERODE_BENCH_CALLS

The two sides take turns at each job, so that they share the machine's moods, and each one's median counts.
"""

import os
import statistics
import subprocess
import sys
import timeit
from collections.abc import Iterator

import nerode

# The job's name in calls.cpp, the call, and how to get the size that the two sides compare.
SMALL_CALLS = [
    ("state_count", "left.state_count", "{}"),
    ("contains", "'a@b' in left", "{}"),
    ("regex", "nerode.regex('[a-z]+@[a-z]+')", "{}.state_count"),
    ("minimize", "nfa.minimize()", "{}.state_count"),
    ("limits", "nfa.minimize(threads=1, max_memory=2**30, timeout=10)", "{}.state_count"),
    ("intersect", "left & right", "({}).state_count"),
    ("equivalent", "left.equivalent(right)", "{}"),
    ("witness", "left.find_difference(right)", "len({})"),
    ("included", "left <= nfa", "{}"),
]
TABLES = [("random", "random", 2), ("redundant", "redundant", 2), ("random-10", "random", 10)]
TABLE_STATES = 10_000_000
TABLE_CALL = "nerode.Dfa.from_table(table, accepting, initial=initial).minimize().table()"


def in_turns(peer: "subprocess.Popen[str]", job: str, timer: timeit.Timer, size: int, *, rounds: int,
             calls: int) -> tuple[float, float]:
    """The seconds of one call in C++, and in Python."""
    assert peer.stdin is not None and peer.stdout is not None
    cpp, python = [], []
    for _ in range(rounds):
        print(job, calls, file=peer.stdin, flush=True)
        seconds, peers_size = peer.stdout.readline().split()
        if int(peers_size) != size:
            sys.exit(f"{job}: C++ gives {peers_size}, and Python {size}")
        cpp.append(float(seconds))
        python.append(timer.timeit(calls) / calls)
    return statistics.median(cpp), statistics.median(python)


def table_rows(peer: "subprocess.Popen[str]") -> Iterator[str]:
    yield "| 10M states | Entries | C++ | Python | Python ÷ C++ |\n| --- | --- | --: | --: | --: |"
    for job, family, symbols in TABLES:
        dfa = nerode.generate(family, TABLE_STATES, symbols=symbols)
        assert isinstance(dfa, nerode.Dfa)
        for entries in ("int32", "int64"):
            names = {"nerode": nerode, "table": dfa.table().astype(entries), "accepting": dfa.accepting(),
                     "initial": dfa.initial_state}
            cpp, python = in_turns(peer, job, timeit.Timer(TABLE_CALL, globals=names), len(eval(TABLE_CALL, names)),
                                   rounds=21, calls=1)
            yield (f"| `{family}` × {symbols} | `{entries}` | {1e3 * cpp:,.0f} ms | {1e3 * python:,.0f} ms "
                   f"| {python / cpp:.2f} |")


def small_rows(peer: "subprocess.Popen[str]") -> Iterator[str]:
    yield "| Call | C++ | Python | More |\n| --- | --: | --: | --: |"
    # Two cores of a shared machine may differ in speed by more than what is being measured.
    core = min(os.sched_getaffinity(0))
    for process in (0, peer.pid):
        os.sched_setaffinity(process, {core})
    nfa = nerode.regex(".*ab[0-9]*")
    names = {"nerode": nerode, "nfa": nfa, "left": nerode.regex("[a-z]+@[a-z]+").minimize(), "right": nfa.minimize()}
    for job, call, size in SMALL_CALLS:
        cpp, python = in_turns(peer, job, timeit.Timer(call, globals=names), int(eval(size.format(call), names)),
                               rounds=101, calls=2000)
        yield f"| `{call}` | {1e6 * cpp:.2f} µs | {1e6 * python:.2f} µs | {1e6 * (python - cpp):.2f} µs |"


def main() -> None:
    with subprocess.Popen([sys.argv[1]], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as peer:
        for rows in (table_rows, small_rows):
            for row in rows(peer):
                print(row, flush=True)
            print()


if __name__ == "__main__":
    main()
