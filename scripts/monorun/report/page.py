"""Builds report.html. Every method takes plain text, and escapes it."""

from base64 import b64encode
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ..files import ResultFileError
from .progress import Progress

# How every release has begun its footer, by which a report knows an earlier one.
FOOTER = "Results of monorun"
STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff }
body { max-width: 68rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.6rem; overflow-wrap: anywhere }
h2 { font-size: 1.2rem; margin-top: 2.5rem; border-bottom: 1px solid #ccc }
.answer, .next, .warning { padding: .5rem .9rem; border-left: 4px solid #0072B2; background: #eef5fa }
p, td { overflow-wrap: anywhere }
.answer { font-size: 1.15rem } .warning { border-color: #D55E00; background: #fdf3ea; margin: .4rem 0 }
.next { border-color: #009E73; background: #edf8f3 } .note { font-size: .9rem; color: #444 }
.table { max-height: 28rem; overflow: auto; margin: 1rem 0 }
table { border-collapse: collapse; font-size: .85rem; font-variant-numeric: tabular-nums }
th, td { padding: .15rem .45rem; border-bottom: 1px solid #e3e3e3; text-align: right; white-space: nowrap }
th { position: sticky; top: 0; background: #f3f3f3; white-space: normal; vertical-align: bottom }
.prose td, .prose th { text-align: left; white-space: normal }
figure { margin: 1.5rem 0 } img { width: 100%; max-width: 56rem } figcaption, footer { font-size: .9rem; color: #444 }
pre { background: #f5f5f5; padding: 1rem; white-space: pre-wrap } footer { margin-top: 3rem }
"""


@dataclass(frozen=True)
class Drawing:
    """A figure that is drawn when the page is saved, so that the progress line knows how many there are."""

    name: str
    draw: Callable[[], Figure]
    caption: str

    def save(self, directory: Path) -> str:
        """Saves it as PNG and PDF, and returns the HTML that embeds the PNG."""
        figure, png = self.draw(), directory / f"{self.name}.png"
        # With a layout engine, each savefig would lay the figure out again and draw it twice.
        FigureCanvasAgg(figure)
        figure.set_dpi(200)
        figure.get_layout_engine().execute(figure)
        figure.set_layout_engine(None)
        figure.savefig(png, dpi=200)
        figure.savefig(directory / f"{self.name}.pdf", dpi=300, metadata={"CreationDate": None})
        caption = escape(self.caption)
        return (
            f'<figure><img alt="{caption}" src="data:image/png;base64,{b64encode(png.read_bytes()).decode()}">'
            f"<figcaption>{caption} <code>{escape(self.name)}.pdf</code></figcaption></figure>"
        )


class Page:
    def __init__(self, directory: Path, is_quiet: bool = False) -> None:
        directory.mkdir(parents=True, exist_ok=True)
        self.directory = directory
        self.parts: list[str | Drawing] = []
        self.name = ""
        self.is_quiet = is_quiet

    def add(self, tag: str, text: str, kind: str = "") -> None:
        self.parts.append(f'<{tag} class="{kind}">{escape(text)}</{tag}>')

    def title(self, text: str) -> None:
        self.name = text
        self.add("h1", text)

    def answer(self, text: str, next_step: str) -> None:
        self.add("p", text, "answer")
        self.add("p", f"Next: {next_step}", "next")

    def note(self, text: str) -> None:
        self.add("p", text, "note")

    def warning(self, text: str) -> None:
        self.add("p", f"Warning: {text}", "warning")

    def table(self, header: Sequence[str], rows: Iterable[Sequence[str]], kind: str = "") -> None:
        def row(tag: str, cells: Sequence[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>\n"

        body = "".join(row("td", cells) for cells in rows)
        self.parts.append(f'<div class="table {kind}"><table>{row("th", header)}{body}</table></div>')

    def figure(self, name: str, draw: Callable[[], Figure], caption: str) -> None:
        self.parts.append(Drawing(name, draw, caption))

    def check_replaces_only_own(
        self, with_figures: bool, mend: str = "Choose another --out, or add --overwrite"
    ) -> None:
        """Figures count as ours beside a report of ours, and in the directory that a report gets by default."""
        report = self.directory / "report.html"
        if report.is_file() and f'<footer class="">{FOOTER} '.encode() in report.read_bytes():
            return
        names = [part.name for part in self.parts if isinstance(part, Drawing) and with_figures]
        for path in (report, *(self.directory / f"{name}.{form}" for name in names for form in ("png", "pdf"))):
            if path.exists():
                raise ResultFileError(f"{path} exists, and is no part of a report of monorun. {mend}.")

    def _body(self) -> str:
        drawings = [part for part in self.parts if isinstance(part, Drawing)]
        if self.is_quiet:
            return "\n".join(part.save(self.directory) if isinstance(part, Drawing) else part for part in self.parts)
        drawn = {}
        with Progress(len(drawings)) as progress:
            for done, drawing in enumerate(drawings):
                progress.show(done)
                drawn[drawing] = drawing.save(self.directory)
        return "\n".join(drawn[part] if isinstance(part, Drawing) else part for part in self.parts)

    def save(self, version: str) -> Path:
        self.add(
            "footer",
            f"{FOOTER} {version}. The method is by Lindner, Schmeißer, Trolldenier and Wegener.",
        )
        policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
        head = (
            f'<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{policy}">'
            '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
            f"<title>{escape(self.name)}</title><style>{STYLE}</style>"
        )
        path = self.directory / "report.html"
        body = self._body()
        path.write_text(
            f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>\n{body}\n</body></html>\n', "utf-8", "replace"
        )
        return path
