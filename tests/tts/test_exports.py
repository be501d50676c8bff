"""The look-alikes copy the layouts of instruments' files. Their numbers are invented."""

import math
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

from relia import DataError, DataWarning, datasets, tts

BLOCKS = "[Header]\nOperator\tnobody\nLimit\t600 [°C]\nPoints\t2\n" + "".join(
    f"[Step]\nStep name\tSweep ({t}.0 °C)\nNumber of points\t2\n"
    "Variables\tTime\tTemperature\t1/temperature\tFrequency\tAngular frequency\tStorage modulus\n"
    "Units\ts\t°C\t1/K\tHz\trad/s\tMPa\n"
    f"Point\t5\t{t - 0.02}\t0.003\t0.16\t1\t0.5\nPoint\t9\t{t + 0.01}\t0.003\t1.6\t10\t0.75\n"
    for t in (20, 30)
)
BRACKETS = (
    "Project:\tsome sweep\r\n\r\nResult:\tfirst\r\n\r\nInterval and points:\t1\t2\r\n"
    "Data:\tNo.\tAngular Frequency\tStorage Modulus\tLoss Factor\tStatus\r\n\t\t\t\t\t\r\n"
    "\t\t[rad/s]\t[kPa]\t[1]\t\r\n\t1\t1\t500\t0.2\tok,x\r\n\t2\t10\t750\t0.3\tok,x\r\n"
)
ALIGNED = (
    "     Ts      t          f     F     Tr        E'\n"
    "   [°C]    [s]       [Hz]   [N]   [°C]     [GPa]\n"
    "   19.8    0.0   0.159155   2.5   20.0   5.0e-04\n"
    "   19.7    9.0    1.59155   2.5   20.0   7.5e-04\n]1[end_\n"
)
FIRST_LINE = (
    "T=20;Mw=95.5;\nFreq\tG'\tStrain\tTorque\nrad/s\tPa\t%\tN-m\n   1   5.0E5\n  10   7.5E5\n"
)
SPANISH = (
    "Temperatura: 293,15 K\nFrecuencia (Hz);Módulo de almacenamiento (MPa)\n"
    "0,159155;0,5\n1,59155;0,75"
)


@pytest.mark.parametrize(
    ("text", "encoding", "options"),
    [
        (BLOCKS, "utf-8", {}),
        (BRACKETS, "utf-16", {"temperature": 20}),
        (ALIGNED, "latin-1", {}),
        (FIRST_LINE, "latin-1", {}),
        (SPANISH, "cp1252", {}),
    ],
    ids=["blocks", "brackets", "aligned", "first line", "Spanish"],
)
def test_look_alikes(tmp_path, text, encoding, options):
    (path := tmp_path / "export.txt").write_bytes(text.encode(encoding))
    sweeps = tts.read_sweeps(path, **options)
    found = sweeps[["temperature_c", "omega_rad_s", "storage_pa"]].to_numpy()
    assert found[:2] == approx(np.array([[20, 1, 5e5], [20, 10, 7.5e5]]), rel=1e-5)
    assert len(sweeps) == (4 if text is BLOCKS else 2)
    assert any("is the storage modulus in" in note for note in sweeps.attrs["notes"])


def test_a_workbook_with_a_sheet_for_each_sweep_and_drifting_readings(tmp_path):
    book, rng, data = openpyxl.Workbook(), np.random.default_rng(1), datasets.polystyrene_rebuilt()
    book.active.append(["Sample", "PS"])
    for celsius, rows in data.groupby("temperature_c"):
        sheet = book.create_sheet(f"step {celsius}")
        sheet.append(["f", "T", "E'"])
        sheet.append(["Hz", "K", "MPa"])
        for _, omega, storage in rows.itertuples(index=False):
            sheet.append(
                [omega / math.tau, celsius + 273.15 + rng.uniform(-0.04, 0.04), storage / 1e6]
            )
    book.save(path := tmp_path / "export.xlsx")
    assert tts.read_sweeps(path)[list(data)].to_numpy() == approx(data.to_numpy())


@pytest.mark.parametrize(
    ("name", "column", "value"),
    [
        ("G″ [kPa]", "loss_pa", 2e3),
        ("E''/MPa", "loss_pa", 2e6),
        ("Módulo de perda, Pa", "loss_pa", 2),
        ("Modulo de pérdidas (dyn/cm^2)", "loss_pa", 0.2),
        ("Módulo de Armazenamento GPa", "storage_pa", 2e9),
        ("Storage Modulus G' (mPa)", "storage_pa", 2e-3),
        ("log10_storage_modulus_pa", "storage_pa", 100),
        ("J' (1/kPa)", "storage_compliance_per_pa", 2e-3),
        ("G(t) [Pa]", "modulus_pa", 2),
        ("Módulo de relajación (psi)", "modulus_pa", 13789.5146),
        ("Creep compliance (MPa^-1)", "compliance_per_pa", 2e-6),
        ("Compliância de fluência (µm²/N)", "compliance_per_pa", 2e-12),
    ],
)
def test_names_and_units(name, column, value):
    table = pd.DataFrame(
        {"Temp (°F)": 212, "Frequência (kHz)": [1, 2], "Tempo (min)": [1, 2], name: 2}
    )
    row = tts.read_sweeps(table).iloc[0]
    assert (row["temperature_c"], row[column]) == approx((100, value))
    assert row.iloc[1] == approx(60 if "time_s" in row else 1000 * math.tau)


def test_guesses_are_said_and_can_be_settled():
    table = pd.DataFrame({"T": [20, 20], "f": [1, 2], "Mod1": [3, 4]})
    with pytest.raises(DataError, match=r"No sweep.*'Mod1'.*columns="):
        tts.read_sweeps(table)
    with pytest.warns(
        DataWarning, match="'f' has no clear unit, and is taken as the frequency in Hz"
    ):
        tts.read_sweeps(table, columns={"storage": "Mod1"})
    units = {"temperature": "°C", "frequency": "rad/s", "storage": "MPa"}
    found = tts.read_sweeps(table, columns={"storage": "Mod1"}, units=units)
    assert found.iloc[1, :3].tolist() == [20, 2, 4e6]


def test_one_over_seconds_is_hertz_unless_the_name_is_angular():
    def omega(name):
        table = pd.DataFrame({name: [1, 2, 3], "G' (Pa)": [1, 2, "NA"]})
        return tts.read_sweeps(table, temperature=20, missing="NA")["omega_rad_s"][0]

    assert omega("Angular frequency (1/s)") == 1
    with pytest.warns(DataWarning, match="taken as the frequency in Hz"):
        assert omega("Frequency (1/s)") == math.tau


def test_a_temperature_for_each_file_that_has_none(tmp_path):
    paths = [tmp_path / "a.txt", tmp_path / "b.txt"]
    for path, text in zip(paths, (BRACKETS, FIRST_LINE), strict=True):
        path.write_text(text)
    with pytest.raises(DataError, match=r"a.txt has no clear temperature.*temperature="):
        tts.read_sweeps(paths)
    found = tts.read_sweeps(paths, temperature=[35, None])
    assert found.groupby("file")["temperature_c"].first().to_dict() == {"a.txt": 35, "b.txt": 20}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("7.5E5", "OVER", r"'OVER'\) in line 5"), ("\tPa", "\tN", "unit of \"G'\", 'n'.*units=")],
)
def test_bad_cells_and_units_are_named(tmp_path, old, new, message):
    (path := tmp_path / "bad.txt").write_text(FIRST_LINE.replace(old, new))
    with pytest.raises(DataError, match=message):
        tts.read_sweeps(path)


NAMES = "f (Hz),E' (MPa)"


@pytest.mark.parametrize(
    "text",
    [
        f"T (°C),{NAMES},,T (°C),{NAMES}\n-20,1,1,,25,1,3\n-20,10,2,,25,10,4\n",
        f"-20 °C,,25 °C,\n{NAMES},{NAMES}\n1,1,1,3\n10,2,10,4\n",
        f"–20 °C\n{NAMES}\n1,1\n10,2\n\n25 °C\n{NAMES}\n1,3\n10,4\n",
        f"Temperature,-20\n{NAMES}\n1,1\n10,2\n\nTemperature (K),298.15\n{NAMES}\n1,3\n10,4\n",
        f"T = 253.15 kelvin\n{NAMES}\n1,1\n10,2\nTemp: 77 degF\n{NAMES}\n1,3\n10,4\n",
    ],
)
def test_sweeps_beside_or_below_each_other(tmp_path, text):
    (path := tmp_path / "two.csv").write_text(text, encoding="utf-8")
    found = tts.read_sweeps(path)
    assert found["temperature_c"].tolist() == [-20, -20, 25, 25]
    assert found["storage_pa"].tolist() == [1e6, 2e6, 3e6, 4e6]
    with pytest.warns(DataWarning, match="has its own temperatures"):
        assert tts.read_sweeps(path, temperature=25).equals(found)


def test_a_temperature_in_a_sentence_is_only_a_guess(tmp_path):
    (path := tmp_path / "one.csv").write_text(
        f"Cured at 120 °C\n{NAMES}\n1,1\n10,2\n", encoding="utf-8"
    )
    with pytest.warns(DataWarning, match="taken to mean 120 °C"):
        tts.read_sweeps(path)
    assert set(tts.read_sweeps(path, temperature=25)["temperature_c"]) == {25}


@pytest.mark.parametrize(
    ("text", "message"), [(NAMES, "no rows"), (f"{NAMES},E' (MPa)\n1,1,2\n2,3,4", "from_wide")]
)
def test_files_that_hold_no_one_sweep(tmp_path, text, message):
    (path := tmp_path / "odd.csv").write_text(text)
    with pytest.raises(DataError, match=message):
        tts.read_sweeps(path, temperature=20)


@pytest.mark.measured
class TestRealExports:
    @pytest.fixture
    def exports(self, measured):
        return measured.parent / "exports"

    def test_trios_text_gives_the_numbers_of_the_tidy_file(self, exports, measured):
        found = tts.read_sweeps(exports / "trios_six_temperatures.txt")
        tidy = pd.read_csv(measured / "tts_3m_468mp_ares.csv").head(6 * 17)
        columns = ["temperature_c", "measured_c", "omega_rad_s", "storage_pa", "loss_pa"]
        assert found[columns].to_numpy() == approx(tidy.to_numpy(), rel=1e-8)

    def test_eplexor_from_file_to_master_curve_in_two_calls(self, exports):
        sweeps = tts.read_sweeps(exports / "eplexor_21_temperatures.xls")
        with warnings.catch_warnings(action="ignore", category=DataWarning):
            curve = tts.master_curve(
                sweeps, x="omega_rad_s", y="storage_pa", temperature="temperature_c", reference=25
            )
        assert curve.shifts.index.tolist() == approx(np.linspace(-50, 100, 21), abs=0.35)
        assert curve.shifts["log10_a"].is_monotonic_decreasing

    def test_one_file_for_each_temperature(self, exports):
        with pytest.warns(DataWarning, match="'Ts' is -3.3° from the set point"):
            found = tts.read_sweeps(sorted(exports.glob("dma_T*.txt")))
        assert found["temperature_c"].value_counts().to_dict() == {0: 60, 50: 60, 100: 60}
        assert found["storage_pa"].iloc[0] == approx(2.93911e9)

    @pytest.mark.parametrize(
        ("name", "given", "rows", "first"),
        [
            ("trios_one_sweep.xls", None, 31, [20.4, 157.826, 2193.75, 264.153]),
            ("rheocompass_one_sweep.csv", 25, 11, [25, 50, 6.2589e-5, 1.2518]),
            ("reptate_0C.osc", None, 24, [0, 100, 348_010, 70_871]),
        ],
    )
    def test_single_sweeps(self, exports, name, given, rows, first):
        found = tts.read_sweeps(exports / name, temperature=given)
        assert (len(found), found.iloc[0, :4].tolist()) == (rows, approx(first))
