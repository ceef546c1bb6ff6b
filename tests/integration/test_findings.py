"""Findings have codes, and each reader of a message gets options in their own spelling."""

import html
import re
import warnings
from pathlib import Path

import h5py
import numpy as np
import pandas
import pytest

import monorun as module
from driver import ROOT, as_json, monorun, walk, write

# These spell flags: the command line, and the one place that words an option for it.
SPELLERS = ("cli/", "base/wording.cpp")
# These run studies, which only the command line can start.
SPELLERS += ("store/", "study/", "slices/", "tasks/webs/web_keys.cpp")
TOKEN = re.compile(r"""//[^\n]*|'(?:[^'\\\n]|\\.)'|((?:"(?:[^"\\\n]|\\.)*"\s*)+)""")
MARK = re.compile(r"<([a-z][a-z-]*|A_\w+)[=>]")
# Those of other programs.
FOREIGN_FLAGS = {"--mpi", "--nodes", "--noheader", "--jobs", "--format"}


def sources():
    return {str(path.relative_to(ROOT / "src")): path.read_text() for path in (ROOT / "src").glob("*/**/*.?pp")}


def literals(source):
    return [re.sub(r'"\s*"', "", text) for text in TOKEN.findall(source) if text]


def flags_in(source):
    flags = {flag for text in literals(source) for flag in re.findall(r"--(?:[a-z][a-z-]*|\{)", text)}
    return (flags | set(re.findall(r'--"(?= \+)', source))) - FOREIGN_FLAGS


def test_no_layer_below_the_command_line_spells_a_flag():
    found = {name: flags_in(source) for name, source in sources().items() if not name.startswith(SPELLERS)}
    assert len(found) > 100
    assert {name: flags for name, flags in found.items() if flags} == {}


def test_a_spelled_flag_is_seen():
    source = """f('"', "Give -"\n "-dt.", "--" + name, "--{} is"); --i; // "--log" """
    assert flags_in(source) == {"--dt", '--"', "--{"}


def test_each_mark_is_known_and_stands_in_the_format_of_a_message():
    helps = "".join(monorun(command, "--help").stdout for command in ("estimate", "calibrate", "run", "batch"))
    known = {
        "A_corrected",
        "A_star",
        "A_without_jumps",
        "A_upper_bound",
        "exponent",
        *re.findall(r"^  --([\w-]+)", helps, re.M),
    }
    worded, elsewhere = set(), set()
    for source in sources().values():
        for token in TOKEN.finditer(source):
            before = source[max(0, token.start() - 200) : token.start()]
            is_format = re.search(r'(\bMessage( \w+)?\(|\b(?:warn|doubt)\([^,]+,\s*"\w+",)\s*$', before)
            (worded if is_format else elsewhere).update(MARK.findall("".join(literals(token[0]))))
    assert len(worded) > 20
    assert (worded - known, elsewhere & known) == (set(), set())


def test_the_docs_list_exactly_the_codes():
    code = "".join(source for name, source in sources().items() if name != "base/finding.hpp")
    codes = re.findall(r'\b(?:warn|doubt)\([^,]+,\s*"([a-z_]+)",', code)
    assert len(codes) == len(re.findall(r"\b(?:warn|doubt)\(", code))
    section = (ROOT / "docs/results.md").read_text().split("## Findings")[1].split("\n## ")[0]
    cells = re.findall(r"^\| (`.*?) \|", section, re.M)
    assert sorted(re.findall(r"`(\w+)`", " ".join(cells))) == sorted(set(codes))


def test_every_output_has_the_codes():
    x = walk(20000) % 30
    np.save("wrapped.npy", x)
    printed = as_json("estimate", "wrapped.npy", "--dt=1", "--out=out.h5")
    codes = [finding["code"] for finding in printed["findings"]]
    assert codes[0] == "looks_wrapped"
    assert printed["notes"] == [finding["text"] for finding in printed["findings"]]
    with h5py.File("out.h5") as file:
        assert (file.attrs["format_version"], file.attrs["finding_codes"].split("\n")) == (2, codes)
        assert file.attrs["notes"].split("\n") == printed["notes"]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = module.estimate(x, 1)
    assert [finding.code for finding in result.findings] == codes
    assert [one.message.code for one in caught] == [code for code in codes if code != "tube_at_k_max"]
    assert "give --period." in printed["notes"][0]
    for text in (result.notes[0], str(caught[0].message), repr(result), result._repr_html_()):
        assert "period=." in text and "--" not in text


@pytest.mark.filterwarnings("ignore::monorun.DataWarning")
def test_python_is_told_of_keywords():
    # A walk, and a faster one that forgets its steps after about 100 samples.
    tether = np.convolve(np.diff(walk(200001, 2)), 5 * np.exp(-np.arange(1000) / 100))[:200000]
    result = module.estimate(walk(200000, 1) + tether, 1)
    assert result.cause == "several_scales"
    assert 'scale="coarsest"' in result.reason
    write("commas.csv", ["x;y", "1.5;1", "2.5;2", "3,5;1", "4.5;2"])
    for data, options, keyword in [
        (np.zeros((100, 3)), {}, 'columns="X,Y"'),
        (walk(100), {"log": True}, "log=True"),
        (walk(100), {"remove_drift": True}, "remove_drift=True"),
        (walk(100), {"k_max": 80}, "k_max=80"),
        (walk(100), {"period": 1, "box": 1}, "period= and box="),
        (walk(100), {"per_track": "commas.csv"}, "overwrite=True"),
        ("commas.csv", {"column": "x"}, "decimal="),
    ]:
        with pytest.raises(ValueError, match=re.escape(keyword)) as error:
            module.estimate(data, 1, **options)
        assert "--" not in str(error.value)


@pytest.mark.filterwarnings("ignore::monorun.DataWarning")
@pytest.mark.parametrize("name", ["--dt", "<dt>", "A_star +- {}"])
def test_the_users_text_stays_as_it_is(name):
    table = pandas.DataFrame({"x": walk(5000), name: 1.0})
    sentence = f"The coordinate '{name}' never changes"
    result = module.estimate(table, 1, columns=[1, 2])
    assert any(note.startswith(sentence) for note in result.notes)
    assert sentence in repr(result)
    assert sentence in html.unescape(result._repr_html_())
    with pytest.raises(ValueError, match=re.escape(f"2 '{name}'")):
        module.estimate(table, 1)
    table.to_csv("table.csv", index=False)
    assert sentence in monorun("estimate", "table.csv", "--dt=1", "--columns=1,2", "--out=out.h5").stderr
    assert sentence in html.unescape(Path(monorun("report", "out.h5").stdout.strip()).read_text())


def test_the_report_names_results_in_words():
    x = walk(20000)
    x[5000] += 100
    np.save("glitch.npy", x)
    assert "curves and A_star still include" in monorun("estimate", "glitch.npy", "--dt=1", "--out=out.h5").stderr
    page = html.unescape(Path(monorun("report", "out.h5").stdout.strip()).read_text())
    assert "curves and the paper's A* still include" in page
