"""Long calls: their limits, and how they get along with threads, signals and processes."""

import itertools
import multiprocessing
import os
import threading

import pytest

import nerode
from nerode import _progress
from support import endless, run_python

BUDGET = "2G"  # ends an endless call that a failing test would leave running


def thread_count():
    return len(os.listdir("/proc/self/task"))


def test_a_call_stops_at_its_limits():
    statistics = nerode.Statistics()
    with pytest.raises(nerode.OutOfMemory, match=r"budget of 20\.0 MB ran out .*; raise max_memory=") as caught:
        endless().determinize(max_memory="20M", statistics=statistics)
    assert isinstance(caught.value, MemoryError) and 0 < statistics.peak_bytes <= 20 << 20
    with pytest.raises(TimeoutError, match="raise timeout="):
        endless().determinize(timeout=0.05, max_memory=BUDGET)


def test_words_without_end_stop_at_the_limits_too():
    with pytest.raises(nerode.OutOfMemory):
        nerode.words(nerode.regex("a*").words(), max_memory="10M")
    with pytest.raises(nerode.OutOfTime):
        nerode.words(itertools.repeat("a"), timeout=0.01, max_memory=BUDGET)
    for call in [nerode.regex("a").accepts, nerode.regex("a").tags_of, nerode.regex]:
        with pytest.raises(nerode.OutOfMemory):
            call(itertools.repeat("a"), max_memory="10M")
    with pytest.raises(nerode.OutOfMemory):
        nerode.regex("a").sample(10 ** 12, max_memory="10M")


@pytest.mark.parametrize("keywords", [
    {"threads": -1}, {"threads": 1.5}, {"max_memory": 0}, {"max_memory": "much"}, {"timeout": -1},
    {"timeout": float("nan")}, {"timeout": "1"}, {"progress": 1}, {"statistics": True}, {"thread": 1}])
def test_a_wrong_limit_is_named(keywords):
    with pytest.raises((TypeError, ValueError), match=next(iter(keywords))):
        nerode.regex("a").minimize(**keywords)


def test_statistics_add_up():
    dfa, statistics = nerode.generate("random", 500), nerode.Statistics()
    dfa.minimize(algorithm="hopcroft", statistics=statistics)
    once = statistics.work
    dfa.minimize(algorithm="hopcroft", statistics=statistics)
    assert statistics.work == 2 * once > 0


def test_progress_is_reported_and_may_end_the_call():
    def watch(progress):
        assert nerode.regex("a|a").minimize().state_count == 2  # a callback may use the module
        if progress.states > 0:
            raise LookupError(progress)

    with pytest.raises(LookupError) as caught:
        endless().determinize(progress=watch, max_memory=BUDGET)
    assert caught.value.args[0].phase == "determinize" and caught.value.args[0].memory_bytes > 0


@pytest.mark.parametrize("quiet_seconds", [0, float("inf")])
def test_the_bar_is_shown_and_erased_once_a_call_proves_long(quiet_seconds, capsys, monkeypatch):
    def show_and_end(bar, progress, show=_progress.ProgressBar.__call__):
        show(bar, progress)
        raise LookupError

    monkeypatch.setattr(_progress, "_QUIET_SECONDS", quiet_seconds)
    monkeypatch.setattr(_progress.ProgressBar, "__call__", show_and_end)
    with pytest.raises(LookupError):
        endless().determinize(progress=True, max_memory=BUDGET)
    shown = capsys.readouterr().err.split("\r")
    if quiet_seconds:
        assert shown == [""]
    else:
        assert "===" in shown[1] and shown[-2].isspace() and shown[-1] == ""


def test_other_threads_run_during_a_call():
    # The callback never gives up the GIL itself, so the other thread can only count between two of its calls.
    outcome = run_python("""
        import sys, threading, time
        import nerode
        sys.setswitchinterval(1000)
        ticks = []
        def tick():
            while True:
                ticks.append(time.sleep(0.001))
        threading.Thread(target=tick, daemon=True).start()
        before = len(ticks)
        def watch(progress):
            if len(ticks) > before + 10:
                sys.exit(7)
        nerode.generate("chain", 5000).minimize(algorithm="table-filling-naive", progress=watch)""")
    assert outcome.returncode == 7, outcome.stderr


def test_threads_share_automata_but_not_builders():
    nfa, results = nerode.regex("[ab]*a[ab]{14}"), []
    threads = [threading.Thread(target=lambda: results.append(nfa.minimize())) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert results == [nfa.minimize()] * 4

    class Meddler:
        def __index__(self):
            return builder.add_state()

    builder = nerode.NfaBuilder("a")
    with pytest.raises(RuntimeError, match="another call is using"):
        builder.add_initial(Meddler())


@pytest.mark.parametrize("call", [
    "endless().determinize(max_memory='4G')",
    "nerode.generate('chain', 5000).minimize(algorithm='table-filling-naive')",
    "nerode.regex('[ab]*').count(10**8)",
    "'01' * 10**7 in nerode.generate('random-nfa', 100_000, density=3)",
    "nerode.words(itertools.repeat(''))",
    "collections.deque(nerode.regex('[ab]*'), 0)",
    "nerode.find_reachable('a', 0, lambda n: [('a', n + 1)], lambda n: False)",
])
def test_ctrl_c_ends_a_call_and_the_module_works_on(call):
    # The signal has Ctrl-C's handler, and comes after so much work, however busy the machine is.
    outcome = run_python(f"""
        import collections, itertools, signal
        import nerode
        from support import endless
        signal.signal(signal.SIGVTALRM, signal.default_int_handler)
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.3)
            {call}
        except KeyboardInterrupt as interrupt:
            print(interrupt.__context__, nerode.regex("[ab]*a[ab]{{14}}").minimize().state_count)""")
    assert outcome.stdout == "None 32768\n", outcome.stderr


# The program ends once a daemon thread is at `arrive()`. It lingers within Python's shutdown and again after it, so
# that the thread asks for the GIL at both.
DAEMON = """
import atexit, ctypes, io, itertools, os, sys, threading, time
import numpy

def at_exit():  # it runs after the module's own, and other threads may still use the module
    waiting.set()
    helper.join()
atexit.register(at_exit)
import nerode

class Lingering:
    def __del__(self, sleep=time.sleep):
        sleep(0.05)
sys.lingering = Lingering()
libc = ctypes.CDLL(None)
libc.__cxa_atexit(libc.usleep, ctypes.c_void_p(150_000), None)

arrived, waiting = threading.Event(), threading.Event()
arrive = arrived.set
def stay(*_):
    arrive()
    while True:
        time.sleep(0.001)
class Slow(io.RawIOBase):
    readable = writable = lambda self: True
    readinto = write = __index__ = __fspath__ = stay
class Dying(str):
    __del__ = stay

dfa, chain = nerode.generate("random", 100_000), nerode.generate("chain", 20_000)
helper = threading.Thread(target=lambda: waiting.wait() and print(dfa.state_count), daemon=True)
helper.start()
def keep_calling():
    while True:
        {call}
threading.Thread(target=keep_calling, daemon=True).start()
arrived.wait()
"""


@pytest.mark.parametrize("call", [
    "dfa.minimize(); arrive()",
    "dfa.accepting(); dfa.tags(); dfa.moves(0); arrive()",
    "chain.minimize(algorithm='table-filling-naive', progress=lambda _: arrive())",
    "chain.minimize(algorithm='table-filling-naive', progress=stay)",
    "nerode.words(str(arrive()) for _ in itertools.count())",
    "nerode.words(map(stay, itertools.count()))",
    "nerode.words(map(Dying, itertools.count()))",
    "nerode.find_reachable('a', 0, stay, lambda n: False)",
    "nerode.read(io.BufferedReader(Slow()), format='words')",
    "dfa.write(io.BufferedWriter(Slow()), format='nrd')",
    "nerode.NfaBuilder('a').add_initial(Slow())",
    "os.dup2(os.pipe()[0], 0); arrive(); nerode.read(sys.stdin.buffer)"])
def test_the_interpreter_ends_well_while_a_daemon_thread_is_in_a_call(call):
    outcome = run_python(DAEMON.format(call=call))
    assert (outcome.returncode, outcome.stdout, outcome.stderr) == (0, "100000\n", "")


def test_a_call_goes_on_where_no_thread_can_start():
    outcome = run_python("""
        import os, resource
        import nerode
        if os.geteuid() == 0:  # whom the limit does not bind
            os.setuid(65534)
        resource.setrlimit(resource.RLIMIT_NPROC, (1, 1))
        print(nerode.regex("[ab]*a[ab]{16}").minimize(threads=8).state_count)""")
    assert outcome.stdout == "131072\n", outcome.stderr


def minimized_and_threads(dfa):
    return dfa.minimize(), thread_count()


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_other_processes_work_on_all_cores(method):
    # In a new process, where no other thread has used the module.
    outcome = run_python("""
        import multiprocessing, sys
        import nerode
        from test_limits import minimized_and_threads
        dfas = [nerode.generate("redundant", 500_000, seed=seed) for seed in range(3)]
        expected = [minimized_and_threads(dfa) for dfa in dfas]
        with multiprocessing.get_context(sys.argv[1]).Pool(2) as pool:
            results = pool.map(minimized_and_threads, dfas)
            assert pool.map(nerode.regex, ["a"]) == [nerode.regex("a")]
        assert [dfa for dfa, _ in results] == [dfa for dfa, _ in expected] == [dfa.minimize() for dfa in dfas]
        assert (max(threads for _, threads in results) > 1) == (expected[-1][1] > 1), (results, expected)""", method)
    assert outcome.returncode == 0, outcome.stderr


def test_a_fork_in_the_middle_of_another_threads_call():
    dfa, done = nerode.generate("random", 200_000), threading.Event()
    expected = dfa.minimize()

    def keep_busy():
        while not done.is_set():
            dfa.minimize()

    thread = threading.Thread(target=keep_busy)
    thread.start()
    try:
        for _ in range(10):
            with multiprocessing.get_context("fork").Pool(1) as pool:
                assert pool.apply(nerode.Dfa.minimize, [dfa]) == expected
    finally:
        done.set()
        thread.join()
