"""A folder of src includes only from the libraries that src/CMakeLists.txt gives it. The linker would allow more."""

import re

from driver import ROOT

MODELS = {"fiber", "web", "equations"}


def allowed_layers():
    allowed = {}
    for name, libraries in re.findall(r"^add_layer\((\w+)(.*)\)", (ROOT / "src/CMakeLists.txt").read_text(), re.M):
        # A layer that is not listed above this one raises KeyError.
        allowed[name] = {name}.union(*(allowed[used] for used in re.findall(r"monorun_(\w+)", libraries)))
    return allowed | {"api": allowed["estimate"] | {"api", "monorun"}, "python": allowed["analysis"]}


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


def test_studies_and_their_files_know_no_model():
    users = {layer for layer, used in allowed_layers().items() if (used - {layer}) & MODELS}
    assert users == {"cli", "web", "analysis", "python"}


def test_a_wrong_include_is_seen():
    text = '#include "fiber/model.hpp"\n#include <cli/values.hpp>\n#include "../fiber/step.hpp"\n#include <fmt/core.h>'
    assert faults("study", text) == ["fiber", "cli", ".."]
