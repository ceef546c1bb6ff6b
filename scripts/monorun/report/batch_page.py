"""The report on a batch of files. The program gives it the groups, so that it shows the numbers of the tables."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .page import Page
from .style import BLUE, ORANGE, RED, add_legend, literal, new_figure, tick_logarithmic, with_unit
from .words import counted

Content = dict[str, Any]

MOST_NAMED_GROUPS = 40
MOST_LISTED = 1000
SYMBOLS = {"A_corrected": "A", "sigma1": "σ₁", "sigma2": "σ₂"}


def name_of(group: Content) -> str:
    names = group["labels"][:-1]
    return ", ".join(names) if any(names) else "in no group" if names else "all files"


def draw_groups(groups: list[Content], label: str, keys: list[str]) -> Figure:
    is_named = len(groups) <= MOST_NAMED_GROUPS
    figure, axes = new_figure(height=1.2 + 0.3 * len(groups) if is_named else 7)
    plot = axes[0, 0]
    values, is_ok, is_outlier = (
        np.concatenate([group[name] for group in groups]) for name in ("values", "is_ok", "is_outlier")
    )
    # Steps of the golden ratio spread any number of files evenly over their strip.
    rows = np.concatenate([i + 0.5 * (np.arange(len(one["values"])) * 0.618 % 1 - 0.5) for i, one in enumerate(groups)])
    look = {"ls": "", "ms": 4 if len(values) < 500 else 2, "alpha": 0.7, "rasterized": len(values) > 5000}
    kinds: list[tuple[Any, str, dict[str, Any]]] = [
        (is_ok == 1, "file, ok", {"marker": "o", "color": BLUE, "mew": 0}),
        (is_ok == 0, "file, marginal", {"marker": "s", "color": ORANGE, "mfc": "none"}),
        (is_outlier == 1, "outlier", {"marker": "o", "color": RED, "mfc": "none", "ms": 9}),
    ]
    for shown, name, style in kinds:
        if shown.any():
            plot.plot(values[shown], rows[shown], label=name, **look | style)
    means, reaches = (np.array([group["cells"][0][name] for group in groups], float) for name in ("mean", "reach"))
    plot.errorbar(means, range(len(groups)), xerr=reaches, fmt="|", ms=12, color="black", label="mean, 95% interval")
    if values.max() > 20 * values.min():
        plot.set(xscale="log", xlim=(values.min() / 1.5, values.max() * 1.5))
        tick_logarithmic(plot.xaxis)
    if is_named:
        names = (name if len(name) <= 40 else "…" + name[-39:] for name in map(name_of, groups))
        plot.set_yticks(range(len(groups)), [literal(name) for name in names])
    plot.set(xlabel=label, ylabel=", ".join(keys) if is_named else "group", ylim=(len(groups) - 0.5, -0.5))
    add_legend(figure)
    return figure


def add_figures(page: Page, content: Content) -> None:
    main = SYMBOLS.get(content["results"][0], content["results"][0])
    units = dict.fromkeys(group["labels"][-1] for group in content["groups"] if group["values"])
    for number, unit in enumerate(list(units)[:10]):
        groups = [group for group in content["groups"] if group["labels"][-1] == unit]
        label = with_unit(main, unit if main == "D" else f"per √{unit}") if unit else main
        page.figure(
            f"groups-{number + 1}" if number else "groups",
            partial(draw_groups, groups, label, content["keys"]),
            f"{main} of every file that has a diffusive scale, by group. The interval of a mean comes from the "
            "scatter between its files.",
        )


def add_groups(page: Page, content: Content) -> None:
    has_unit = any(group["labels"][-1] for group in content["groups"])
    results = [SYMBOLS.get(name, name) for name in content["results"]]
    page.table(
        [
            *content["keys"],
            *results,
            *[content["unit_name"]] * has_unit,
            "files",
            "failed",
            "ok",
            "marginal",
            "no scale",
        ],
        (
            [
                *group["labels"][:-1],
                *(cell["text"] for cell in group["cells"]),
                *group["labels"][-1:] * has_unit,
                *map(str, (group["files"], group["failed"], *group["verdicts"])),
            ]
            for group in content["groups"]
        ),
    )
    page.note(
        "Means over the files, ± one standard error from the scatter between them. A single file shows its own error. "
        "summary.csv has all results, at full precision."
    )


def add_files(page: Page, content: Content, failed: int) -> None:
    groups = content["groups"]
    page.add("h2", "Files that failed")
    if failed:
        page.table(["file", "message"], content["failures"], "prose")
    page.note(f"{counted(failed, 'file')} failed. The column error of estimates.csv has every message.")
    page.add("h2", "Outliers")
    if outliers := content["outliers"]:
        rows = ([file, name_of(groups[i]), value, groups[i]["cells"][0]["text"]] for file, value, i in outliers)
        page.table(["file", "group", "its value", "the group's mean"], list(rows)[:MOST_LISTED], "prose")
    page.note(
        f"Found: {len(outliers)}. An outlier lies too far from its group's median for the scatter of the others. It "
        "stays in the mean. A group needs four files for this test."
    )


def describe_batch(page: Page, content: Content, name: str) -> None:
    groups = content["groups"]
    files, failed = (sum(group[key] for group in groups) for key in ("files", "failed"))
    ok = sum(group["verdicts"][0] for group in groups)
    page.title(f"monorun batch: {name}")
    if content["unfinished"]:
        step = f"run the same command again. {content['unfinished'][0]}"
    elif ok < files or content["outliers"]:
        step = "look at the files that are named below, and then quote the means with their errors."
    else:
        step = "quote the means with their errors."
    page.answer(f"{counted(files, 'file')} in {counted(len(groups), 'group')}: {ok} ok, {failed} failed.", step)
    page.add("h2", "The groups")
    add_figures(page, content)
    add_groups(page, content)
    for note in content["notes"]:
        page.note(note)
    add_files(page, content, failed)
