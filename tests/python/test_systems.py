"""Bisimulation, simulation and traces."""

import pickle

import pytest

import nerode
from support import EXAMPLES

EARLY = nerode.parse('des (0,4,5)\n(0,"coin",1)\n(0,"coin",2)\n(1,"tea",3)\n(2,"coffee",4)\n')
LATE = nerode.parse('des (0,3,4)\n(0,"coin",1)\n(1,"tea",2)\n(1,"coffee",3)\n')


def holds(system, nodes, at, state):
    kind, operands, label, _ = nodes[at]
    if kind == "step":
        return any(holds(system, nodes, operands[0], move.target) for move in system.moves(state)
                   if system.alphabet.index(move.first) <= system.alphabet.index(label)
                   <= system.alphabet.index(move.last))
    values = [holds(system, nodes, operand, state) for operand in operands]
    return {"and": all(values), "or": any(values), "not": not any(values)}[kind]


def test_the_two_vending_machines():
    assert EARLY.equivalent(LATE) and EARLY.equivalent(LATE, by="trace") and not EARLY.equivalent(LATE, by="strong")
    assert EARLY.issubset(LATE, by="simulation") and EARLY.find_unmatched(LATE) is None
    for distinction in [LATE.find_distinction(EARLY), LATE.find_unmatched(EARLY)]:
        assert "<coin>" in distinction.formula and distinction.trace is None
        assert [holds(system, distinction.nodes, -1, 0) for system in (LATE, EARLY)] == [
            distinction.is_of_self, not distinction.is_of_self]


def test_i_is_silent_only_where_it_was_read_as_such():
    assert not nerode.words(["pin"]).equivalent(nerode.words(["pn"]), by="weak-trace")
    silent = nerode.parse("des (0,2,3)\n(0,i,1)\n(1,a,2)\n")
    visible = nerode.parse("des (0,3,4)\n(0,tau,1)\n(1,i,2)\n(2,a,3)\n").reduce("branching")
    for system, states in [(silent, 2), (visible, 3)]:
        stored = [pickle.loads(pickle.dumps(system)), nerode.parse(system.to_string("aut"))]
        for copy in [system, system.minimize(), *stored]:
            assert copy.reduce("branching").state_count == states
    with pytest.raises(nerode.InputError, match="add i to tau="):
        silent.equivalent(visible, by="weak")
    assert silent.equivalent(visible, by="weak", tau="tau")


def test_a_protocol_is_a_buffer_once_its_workings_are_hidden():
    protocol, buffer = nerode.read(EXAMPLES / "protocol.aut"), nerode.read(EXAMPLES / "buffer.aut")
    assert protocol.equivalent(buffer, by="branching", tau=["send", "lose", "ack"])
    assert not protocol.equivalent(buffer, by="divergence_branching", hide="send.*|lose|ack")
    trace = protocol.find_unmatched(buffer, "weak-trace").trace
    assert len(trace) == 2 and trace[1].startswith("send")
    reduced, images = protocol.reduce_with_map("branching", hide="send.*|lose|ack")
    assert reduced == protocol.reduce("branching", hide="send.*|lose|ack") and reduced.state_count == 3
    assert images.tolist() == [0, 1, 2, 1, 2, 1, 2, 0, 0]
    with pytest.raises(nerode.InputError, match="name a relation with `by`"):
        protocol.equivalent(buffer, tau="lose")
