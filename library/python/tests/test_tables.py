"""Tables, files, theory and figures."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import blond_ws as bw


def test_a_record_becomes_a_frame_with_units_and_types(ring: bw.Ring, bunch: bw.Bunch) -> None:
    simulation = bw.Simulation(ring, bunch)
    statistics = simulation.record(bw.Probe.statistics, every=10)
    simulation.run(turns=20)
    frame = statistics.to_pandas()
    assert (len(statistics), frame["turn"].dtype, frame["turn"].tolist()) == (3, np.int64, [0, 10, 20])
    assert frame.attrs["units"]["sigma_dt"] == "s"
    assert statistics["sigma_dt"][-1] == pytest.approx(simulation.beam.delta_t.std(), rel=1e-4)
    with pytest.raises(ValueError, match="Use one of: turn"):
        statistics["sigma"]


def test_a_frame_becomes_a_table_and_comes_back() -> None:
    frame = pd.DataFrame({"x": [0.5, np.nan], "n": [2**60 + 1, 2], "flag": [True, False], "word": ["a", "b"]})
    frame.attrs = {"description": "Mine", "units": {"x": "m", "n": "", "flag": "", "word": ""}}
    table = bw.Table.from_(frame)
    pd.testing.assert_frame_equal(table.to_pandas(), frame)
    assert table.to_pandas().attrs == frame.attrs
    picks = [table.where("flag", False), table.where("word", "b"), table.where("n", 2), table.where("x", np.isnan)]
    assert [pick["word"].tolist() for pick in picks] == [["b"]] * 4
    assert table.where("n", 7).to_pandas().shape == (0, 4)


def test_rows_and_columns_give_the_same_table() -> None:
    assert str(bw.Table.from_([{"a": 1, "b": 0.5}, {"a": 2, "b": 1}])) == str(
        bw.Table.from_({"a": [1, 2], "b": [0.5, 1]})
    )
    with pytest.raises(ValueError, match='column "b"'):
        bw.Table.from_({"a": [1, 2], "b": [1]})
    with pytest.raises(TypeError, match="'z' has complex128"):
        bw.Table.from_({"z": [1j]})


def test_a_named_index_becomes_columns() -> None:
    frame = pd.DataFrame({"turn": [5, 5, 7], "x": [1.0, 2, 3]})
    table = bw.Table.from_(frame.groupby("turn").mean())
    assert table.to_pandas().to_dict("list") == {"turn": [5, 7], "x": [1.5, 3]}
    assert list(bw.Table.from_(frame.set_index("turn", drop=False))) == ["turn", "x"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ({"a": np.ma.array([1.0, 2], mask=[0, 1])}, "masked entries"),
        ([{"a": np.ma.masked}], "masked entries"),
        ({"a": np.array([2**63], np.uint64)}, "'a' has 9223372036854775808"),
        (pd.DataFrame([[1, 2]], columns=["twice", "twice"]), "twice"),
        (None, "rows must be a Table"),
    ],
)
def test_a_table_drops_or_alters_no_cell(rows: object, message: str) -> None:
    with pytest.raises((TypeError, ValueError), match=message):
        bw.Table.from_(rows)


@pytest.mark.parametrize("convert", [pd.DataFrame, np.asarray])
def test_the_names_of_columns_are_not_taken_for_data(convert: type) -> None:
    with pytest.raises(TypeError, match="to_pandas"):
        convert(bw.Table.from_({"a": [1, 2]}))


def test_readers_take_paths_and_columns(tmp_path: Path) -> None:
    path = tmp_path / "voltage.txt"
    path.write_text("time;low;high\n0;1,5;2\n10;2,5;4\n")
    units = {"time_unit": "ms", "unit": "MV", "decimal_mark": ","}
    assert bw.Read.curve(path, column="high", **units).at(0.005) == 3e6
    assert bw.Read.curve(path, column=2, **units).at(0.005) == 2e6
    with pytest.raises(ValueError, match=r"absent\.txt"):
        bw.Read.table(tmp_path / "absent.txt")


def test_a_density_keeps_its_axes(ring: bw.Ring) -> None:
    density = np.zeros((4, 3))
    density[1, 2] = 1
    times, energies = [1.1e-9, 1.2e-9, 1.3e-9, 1.4e-9], [-1e7, 0, 1e7]
    distribution = bw.Distribution.from_density(times, energies, np.asfortranarray(density))
    beam = bw.Simulation(ring, bw.Bunch(intensity=0, macroparticles=1000, distribution=distribution)).beam
    assert (beam.delta_t.mean(), beam.delta_e.mean()) == pytest.approx((1.2e-9, 1e7), rel=0.05, abs=0)


def test_theory_agrees_with_tracking(ring: bw.Ring) -> None:
    small = bw.Distribution.bi_gaussian(sigma_t=1e-11)
    simulation = bw.Simulation(ring, bw.Bunch(intensity=0, macroparticles=100, distribution=small, phase_offset=0.02))
    record = simulation.record(bw.Probe.statistics)
    simulation.run(2000)
    frequency = bw.Analysis.frequency(record["time"], record["mean_dt"])
    assert frequency == pytest.approx(bw.Bucket.of(ring).synchrotron_frequency, rel=1e-3)


def test_figures_tables_and_descriptions_show_themselves(ring: bw.Ring, tmp_path: Path) -> None:
    rows = {"x": [1, 2], "<b>": [3, 4]}
    figure = bw.Plot.line(rows, x="x", y="<b>")
    first, second = figure._repr_html_(), figure._repr_html_()
    assert len(first) > 1e6 > len(second), "Only the first figure carries plotly.js."
    assert "&lt;b&gt;" in bw.Table.from_(rows)._repr_html_()
    assert "35640" in ring._repr_html_()
    assert Path(figure.save(tmp_path / "line.html")).stat().st_size > 1e6
