"""A folder of src includes only from the libraries that src/CMakeLists.txt gives it. The linker would allow more."""

import re
from collections import Counter

from driver import ROOT

RUNNER = ("task", "store", "study")
# The models, their parameters, and the estimator's settings and results, in code, messages and comments alike.
MODEL_WORDS = (
    r"fiber|webs?|nozzles?|belt|equations?|custom|smooth|recipe|simulator|substeps|burn_in|pilot|"
    r"k_max|k_star|a_star|a_corrected|true_a|estimates_a|verdicts?|tubes?|md_cd"
)


def allowed_layers():
    allowed = {}
    for name, libraries in re.findall(r"^add_layer\((\w+)(.*)\)", (ROOT / "src/CMakeLists.txt").read_text(), re.M):
        # A layer that is not listed above this one raises KeyError.
        allowed[name] = {name}.union(*(allowed[used] for used in re.findall(r"monorun_(\w+)", libraries)))
    return allowed | {"api": allowed["estimate"] | {"api", "monorun"}, "python": allowed["analysis"] | {"python"}}


def faults(layer, text):
    allowed = allowed_layers()
    folders = re.findall(r'^\s*#\s*include\s*(["<])([^/">]+)/', text, re.M)
    return [name for mark, name in folders if (mark == '"' or name in allowed) and name not in allowed[layer]]


def test_no_include_points_up_the_layers():
    sources = list((ROOT / "src").glob("*/**/*.?pp"))
    assert len(sources) > 100
    found = {path: faults(path.relative_to(ROOT / "src").parts[0], path.read_text()) for path in sources}
    assert {path: names for path, names in found.items() if names} == {}


def test_the_python_module_needs_no_hdf5_and_no_mpi():
    assert not allowed_layers()["python"] & {"hdf5", "store", "study"}


def model_words_in(text):
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", text).lower()
    return re.findall(rf"(?<![a-z])(?:{MODEL_WORDS})(?![a-z])", spaced)


def test_the_runner_uses_no_model_and_no_estimator():
    assert set().union(*(allowed_layers()[layer] for layer in RUNNER)) == {*RUNNER, "base", "simd", "hdf5"}


def test_the_runner_names_no_model():
    sources = [path for layer in RUNNER for path in (ROOT / "src" / layer).rglob("*.?pp")]
    assert len(sources) > 50
    assert {path.name: words for path in sources if (words := model_words_in(path.read_text()))} == {}


def test_the_name_of_a_model_is_seen():
    text = 'if (schema.estimates_A() || isWeb) tell("of webs"); // a WebModel has no k_max, and no cobweb'
    assert model_words_in(text) == ["estimates_a", "web", "webs", "web", "k_max"]


def test_a_wrong_include_is_seen():
    text = '#include "fiber/model.hpp"\n#include <cli/values.hpp>\n#include "../fiber/step.hpp"\n#include <fmt/core.h>'
    assert faults("study", text) == ["fiber", "cli", ".."]


def shared_types(text):
    """The types that a file defines at the level of a namespace, with that namespace, unless it has no name."""
    spaces, found = [], set()
    for line in text.splitlines():
        if opened := re.match(r"namespace ?([\w:]*) \{$", line):
            spaces.append(opened[1])
        elif line.startswith("}  // namespace"):
            spaces.pop()
        elif (defined := re.match(r"(?:struct|class|enum class) ([\w:]+) [^;]*\{", line)) and all(spaces):
            found.add("::".join([*spaces, defined[1]]))
    return found


def test_no_two_types_share_a_name():
    """The linker would keep the inline functions of one of them, for both."""
    counts = Counter(name for path in (ROOT / "src").rglob("*.?pp") for name in shared_types(path.read_text()))
    assert counts["monorun::Pool"] == 1
    assert [name for name, count in counts.items() if count > 1] == []
