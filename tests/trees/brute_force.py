"""Random small trees, and their answers by listing every state."""

import itertools
import math

from hypothesis import strategies as st

from wearout.trees.logic import Gate, Logic

COHERENT = ("and", "or", "at_least")


@st.composite
def logics(draw, kinds=(*COHERENT, "not", "xor")):
    chances = draw(st.lists(st.integers(1, 99), min_size=3, max_size=7))
    events = {f"e{index}": chance / 100 for index, chance in enumerate(chances)}
    gates = {}
    for index in range(draw(st.integers(2, 7))):
        kind = draw(st.sampled_from(kinds))
        names = st.sampled_from([*reversed(gates), *events])
        fewest, most = (1, 1) if kind == "not" else (2, 4)
        inputs = tuple(draw(st.lists(names, min_size=fewest, max_size=most, unique=True)))
        needed = draw(st.integers(1, len(inputs))) if kind == "at_least" else 0
        gates[f"g{index}"] = Gate(kind, inputs, needed)
    return Logic(events, gates)


def states(logic):
    """Each combination of events with its probability, the gates filled in."""
    for values in itertools.product([False, True], repeat=len(logic.events)):
        state = dict(zip(logic.events, values, strict=True))
        weight = math.prod(p if state[name] else 1 - p for name, p in logic.events.items())
        for name, gate in logic.gates.items():
            true = sum(state[source] for source in gate.inputs)
            state[name] = {
                "and": true == len(gate.inputs),
                "or": true > 0,
                "at_least": true >= gate.at_least,
                "not": true == 0,
                "xor": true % 2 == 1,
            }[gate.kind]
        yield state, weight


def probability(logic, **wanted):
    return sum(
        weight
        for state, weight in states(logic)
        if all(state[name] == value for name, value in wanted.items())
    )


def minimal_cut_sets(logic, top):
    cuts = [
        frozenset(name for name in logic.events if state[name])
        for state, _ in states(logic)
        if state[top]
    ]
    return [cut for cut in cuts if not any(other < cut for other in cuts)]
