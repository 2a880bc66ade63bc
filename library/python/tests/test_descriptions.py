import inspect
import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pytest

import blond_ws as bw
from blond_ws import _calls


def test_every_generated_member_finds_its_namesake() -> None:
    targets = set(re.findall(r'(?:call|Static)\(\s*"([^"]+)"', inspect.getsource(bw.api)))
    assert len(targets) > 400
    assert [name for target in targets for name in target.split() if not _calls._overloads(name)] == []


def test_keywords_reach_the_constructor_and_the_properties() -> None:
    mode = bw.Resonator(25e3, quality=np.int64(2), frequency=4e9, solver=bw.Solver.phasor)
    assert (mode.shunt_impedance, mode.frequency, mode.quality, mode.solver) == (25e3, 4e9, 2, bw.Solver.phasor)
    assert mode.impedance(2e9) == pytest.approx(25e3 / (1 + 2j * (0.5 - 2)), rel=1e-14)


def test_replace_leaves_the_original_as_it_was(bunch: bw.Bunch) -> None:
    more = bunch.replace(macroparticles=1e6)
    assert (bunch.macroparticles, more.macroparticles) == (20_000, 1_000_000)
    assert more != bunch
    assert {more.replace(macroparticles=20_000), bunch} == {bunch}


def test_replace_copies_a_struct_too() -> None:
    estimate = bw.Estimate(1, 0.5)
    assert (estimate.replace(value=2).value, estimate.value) == (2, 1)


def test_presets_are_frozen(ring: bw.Ring) -> None:
    with pytest.raises(AttributeError, match=r"replace\(circumference="):
        ring.circumference = 1
    with pytest.raises(AttributeError, match="cannot be set"):
        bw.Presets.lhc_injection = ring
    with pytest.raises(AttributeError, match="cannot be deleted"):
        del bw.Presets.lhc_injection
    assert bw.Presets.lhc_injection.circumference == pytest.approx(26658.883)


def test_a_description_copies_its_arrays() -> None:
    values = np.arange(4.0)
    curve = bw.Curve.linear(range(2), values[::3])
    values[3] = 100
    assert curve.at(0.5) == 1.5


def test_numbers_and_functions_are_curves(ring: bw.Ring) -> None:
    ramp = bw.Curve.linear([0, 1], (value for value in [0, 4]))
    assert (1 - np.float64(2) * ramp / 4 + (lambda time: 10 * time)).at(0.5) == 5
    assert (-ramp).at(state=ring.at(0)) == 0
    assert bw.RfSystem(1, voltage=7).voltage.at(3) == 7


def test_a_params_list_may_be_spread_or_whole(ring: bw.Ring) -> None:
    modes = [bw.Resonator(1e3, 1e9, 1), bw.Resonator(2e3, 2e9, 1)]
    assert ring.with_impedances(*modes) == ring.with_impedances(modes) == ring.with_impedances(iter(modes))
    assert ring.with_impedances(modes).stations[0].impedances == tuple(modes)
    assert ring.with_impedances().stations[0].impedances == ()


def test_a_polynomial_is_a_function_and_no_list(ring: bw.Ring) -> None:
    polynomial = np.polynomial.Polynomial([1, 2e-9])
    assert ring.with_impedances(polynomial).stations[0].impedances[0] is polynomial
    with pytest.raises(TypeError, match="values must be a list"):
        bw.Curve.linear([0, 1], polynomial)


def test_extensions_enums_units_and_generic_methods_follow_the_rule(ring: bw.Ring) -> None:
    assert bw.Resonator(1e3, 1e9, 1).scaled(2).wake(1e-10) == 2 * bw.Resonator(1e3, 1e9, 1).wake(1e-10)
    assert bw.Bucket.over(ring, [0, 1])["area"][0] == bw.Bucket.of(ring).area
    assert bw.SimulationOptions(drift=bw.Drift.linear).drift is bw.Drift.linear
    assert (bw.Units.MOhm(2), bw.Units.mOhm(2)) == (2e6, 2e-3)
    assert bw.Curve.step(0, 1, from_=3, to=5).at(0) == 3
    loops = bw.Presets.sps_cavities.without(bw.Feedforward).groups[0].loops
    assert [type(loop) for loop in loops] == [bw.CombFeedback]


def test_documentation_uses_the_names_of_python() -> None:
    assert "`simulation.set(name, value)`" in inspect.getdoc(bw.Curve.knob)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: bw.Resonator("25k", 4e9, 1), "shunt_impedance must be one real number, but is '25k'"),
        (lambda: bw.Resonator(True, 4e9, 1), "must be one real number"),
        (lambda: bw.RfSystem(2.5, 1e6), "harmonic must be a whole number, but is 2.5"),
        (lambda: bw.RfSystem(2**40, 1e6), "harmonic must be between"),
        (lambda: bw.RfSystem(1, np.ones(3)), r"voltage must be .*Curve.linear.* shape \(3,\)"),
        (lambda: bw.RfSystem(1, None), "voltage must be a number"),
        (lambda: bw.Curve.linear([0, 1], [1j, 2]), "values must be .* real numbers"),
        (lambda: bw.Curve.linear([0, 1], ["1", "2"]), "values must be .* real numbers"),
        (lambda: bw.Curve.linear([0, 1], np.ma.array([1, 2], mask=[0, 1])), "values has masked entries"),
        (lambda: bw.Distribution.from_density([0], [0], [np.ma.array([1], mask=True)]), "density has masked entries"),
        (lambda: bw.Curve.step(0, np.timedelta64(5, "ns"), 0, 1), "end must be one real number"),
        (lambda: bw.Wakefield.loss_factor(lambda frequency: True, sigma=1e-10), "must be one complex number"),
        (lambda: bw.Probe.trajectories(pd.DataFrame([[5, 7]])), "ids must be a list or a 1-dimensional array"),
        (lambda: bw.Probe.of(None), "row must be a function"),
        (lambda: bw.Curve.linear([0, 1], frozenset([2, 1])), "values must be a list"),
        (lambda: bw.Curve.linear([0, 1], {2, 1}), "values must be a list"),
        (lambda: bw.Curve.linear(np.ones((2, 2)), [1, 2]), "times must be a 1-dimensional"),
        (lambda: bw.Presets.lhc_injection.with_impedances(bw.Resonator), "sources has an item that must be"),
        (lambda: bw.Presets.lhc_injection.replace(ramp=450e9), "ramp must be of type Ramp"),
        (lambda: bw.SimulationOptions(drift="linear"), "member of blond_ws.Drift"),
        (lambda: bw.Bunch(intensity=1e11), "distribution"),
        (lambda: bw.Simulation(bw.Presets.lhc_injection), r"\(ring, bunch, options\): bunch is missing"),
        (lambda: bw.Curve(3), "no constructor"),
        (lambda: type("Mine", (bw.IImpedance,), {"__module__": "mine"}), "Give a plain function"),
    ],
)
def test_a_wrong_type_is_named(mistake: Callable[[], Any], message: str) -> None:
    with pytest.raises(TypeError, match=message):
        mistake()


def test_impossible_input_is_a_value_error_with_the_message_of_the_library(ring: bw.Ring, bunch: bw.Bunch) -> None:
    with pytest.raises(ValueError, match="intensity") as refusal:
        bw.Simulation(ring, bunch.replace(intensity=-1))
    assert refusal.type is bw.InputException
    assert "   at " not in str(refusal.value)
