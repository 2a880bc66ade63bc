"""Python functions in the place of curves, actions, probes, impedances and elements."""

import numpy as np
import pytest

import blond_ws as bw


def tracked(ring: bw.Ring, bunch: bw.Bunch, turns: int = 5, threads: int = 2) -> bw.Simulation:
    simulation = bw.Simulation(ring, bunch, bw.SimulationOptions(engine=bw.Engine.cpu.replace(threads=threads)))
    simulation.run(turns)
    return simulation


def with_element(ring: bw.Ring, element: object) -> bw.Ring:
    return ring.replace(stations=[ring.stations[0].replace(elements=[element])])


def test_a_function_of_time_acts_as_the_same_table(ring: bw.Ring, bunch: bw.Bunch) -> None:
    function = tracked(ring.with_rf(bw.RfSystem(35640, lambda time: 6e6 + 1e9 * time)), bunch)
    table = tracked(ring.with_rf(bw.RfSystem(35640, bw.Curve.linear([0, 1], [6e6, 1.006e9]))), bunch)
    np.testing.assert_allclose(function.beam.delta_e, table.beam.delta_e, rtol=0, atol=1e-3)


def test_a_function_of_frequency_acts_as_the_same_resonator() -> None:
    def impedance(frequency: float) -> complex:
        x = frequency / 1e9
        return 1e4 * x / (x + 1j * (x * x - 1))

    expected = bw.Wakefield.loss_factor(bw.Resonator(1e4, 1e9, 1), sigma=1e-10)
    assert bw.Wakefield.loss_factor(impedance, sigma=1e-10) == pytest.approx(expected, rel=1e-6)


def test_a_python_impedance_is_tracked_and_read_back(ring: bw.Ring, bunch: bw.Bunch) -> None:
    mode = bw.Resonator(1e4, 1e9, 1, solver=bw.Solver.frequency_domain())

    def impedance(frequency: float) -> complex:
        return mode.impedance(frequency)

    ours = ring.with_impedances(impedance)
    assert ours.stations[0].impedances == (impedance,)
    power = tracked(ours, bunch).measure(bw.Probe.power)["power"]
    assert power == pytest.approx(tracked(ring.with_impedances(mode), bunch).measure(bw.Probe.power)["power"], rel=1e-2)


def test_an_action_turns_a_knob_and_stops_the_run(ring: bw.Ring, bunch: bw.Bunch) -> None:
    simulation = bw.Simulation(ring.with_rf(bw.RfSystem(35640, bw.Curve.knob("voltage", 6e6))), bunch)
    simulation.every(2, lambda s: s.set("voltage", s.get("voltage") + 1))
    simulation.every(7, bw.Simulation.stop)
    simulation.run(100)
    assert (simulation.turn, simulation.get("voltage")) == (7, 6e6 + 3)


def test_a_probe_gives_one_row_or_several(ring: bw.Ring, bunch: bw.Bunch) -> None:
    simulation = bw.Simulation(ring, bunch)
    one = simulation.record(bw.Probe.of(lambda s: {"half": s.turn and s.turn / 2, "late": s.turn > 1, "word": "é"}))
    several = simulation.record(lambda s: {"dE": s.beam.delta_e[:3], "kind": "first"})
    simulation.run(2)
    assert one.to_pandas()[["half", "late", "word"]].values.tolist() == [
        [0, False, "é"],
        [0.5, False, "é"],
        [1, True, "é"],
    ]
    assert list(several.where("turn", 2)["dE"]) == list(simulation.beam.delta_e[:3])


def test_an_element_changes_its_block_in_place(ring: bw.Ring, bunch: bw.Bunch) -> None:
    def kick(block: bw.ParticleBlock) -> None:
        block.delta_e += (block.first_id + np.arange(len(block.delta_e))) * block.ring.beta

    change = tracked(with_element(ring, kick), bunch, 1).beam.delta_e - tracked(ring, bunch, 1).beam.delta_e
    np.testing.assert_allclose(change, np.arange(20_000) * ring.at(0).beta, rtol=0, atol=1e-6)


def test_an_element_has_the_same_random_numbers_on_any_threads(ring: bw.Ring, bunch: bw.Bunch) -> None:
    def heat(block: bw.ParticleBlock) -> None:
        block.delta_e = 1e6 * block.normal()

    one, two = (tracked(with_element(ring, heat), bunch, threads=threads).beam.delta_e for threads in [1, 2])
    assert np.array_equal(one, two)
    assert one.std() == pytest.approx(1e6, rel=0.03)


def test_what_an_element_loses_is_counted_and_stays_lost(ring: bw.Ring, bunch: bw.Bunch) -> None:
    def scrape(block: bw.ParticleBlock) -> None:
        block.lose(block.delta_e > 0)
        block.delta_e = -1

    simulation = tracked(with_element(ring, scrape), bunch, 1)
    lost = np.isnan(simulation.beam.delta_e)
    assert np.array_equal(lost, tracked(ring, bunch, 1).beam.delta_e > 0)
    assert simulation.measure(bw.Probe.losses)["lost_element"][0] == pytest.approx(lost.mean() * 1e11)


@pytest.mark.parametrize("name", ["delta_t", "delta_e"])
@pytest.mark.parametrize("values", [None, np.complex128(1j), np.ma.masked])
def test_a_block_takes_only_real_numbers(ring: bw.Ring, bunch: bw.Bunch, name: str, values: object) -> None:
    with pytest.raises(TypeError, match=f"block.{name} takes real numbers"):
        tracked(with_element(ring, lambda block: setattr(block, name, values)), bunch, 1)


def test_a_block_that_is_kept_cannot_reach_the_beam(ring: bw.Ring, bunch: bw.Bunch) -> None:
    kept: list[bw.ParticleBlock] = []
    simulation = tracked(with_element(ring, kept.append), bunch, 1)
    kept[0].delta_e = 1e12
    assert simulation.beam.delta_e.max() < 1e10
    with pytest.raises(ValueError, match="after its element had returned"):
        kept[0].lose(0)


def test_an_exception_comes_back_as_it_was_raised(ring: bw.Ring, bunch: bw.Bunch) -> None:
    def fail(block: bw.ParticleBlock) -> None:
        if block.first_id > 15_000:
            raise ZeroDivisionError("mine")

    with pytest.raises(ZeroDivisionError, match="mine") as raised:
        tracked(with_element(ring, fail), bunch)
    assert raised.traceback[-1].name == "fail"


def test_a_wrong_result_is_refused(ring: bw.Ring, bunch: bw.Bunch) -> None:
    with pytest.raises(TypeError, match="The result of <lambda> must be one real number, but is None"):
        bw.Curve.of(lambda time: None).at(0)
    with pytest.raises(TypeError, match="changes its block in place"):
        tracked(with_element(ring, lambda block: block.delta_e + 1), bunch)
    with pytest.raises(TypeError, match="must be a Table, a data frame, a dictionary"):
        bw.Simulation(ring, bunch).record(lambda simulation: 1.5)


def test_a_function_gives_the_ring_and_its_bunches_for_a_threshold() -> None:
    bare = bw.Presets.ps_injection.with_rf(bw.RfSystem(7, 165e3)).replace(ramp=bw.Ramp.total_energy(13e9))
    ring = bare.with_impedances(bw.Resonator(40e3, 2 / bare.at(0).revolution_period + 264.09, 5000))
    bunch = bw.Bunch(intensity=4e12, distribution=bw.Distribution.gaussian(bw.BunchSize.rms(1e-9)))

    def beam(intensity: float) -> tuple[bw.Ring, list[bw.Bunch]]:
        return ring, [bunch.replace(intensity=intensity)]

    # Robinson's equation for a rigid bunch gives 16.57 /s at 4e12.
    threshold = bw.Modes.instability_threshold(beam, 2e12, 6e12, bw.ModeOptions(min_growth_rate=16.57))
    assert threshold.value == pytest.approx(4e12, rel=0.005)
    with pytest.raises(TypeError, match="must be a tuple of two"):
        bw.Modes.instability_threshold(lambda _: ring, 2e12, 6e12)  # type: ignore[arg-type, return-value]
