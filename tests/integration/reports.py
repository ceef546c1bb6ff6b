"""Makes a report, and reads its page."""

import re
from html.parser import HTMLParser
from itertools import takewhile
from pathlib import Path

from driver import monorun

HOSTILE = "=$x_1$ <script>alert(1)<!--"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.text, self.tags, self.links, self.kinds, self.rows = "", [], [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.kinds += [value for name, value in attributes if name == "class" and value]
        if tag == "tr":
            self.rows.append([])
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data
        if self.tags[-1:] in (["td"], ["th"]) and data.strip():
            self.rows[-1].append(data)

    def column(self, title):
        """Of the first table that has it."""
        header = next(row for row in self.rows if title in row)
        below = self.rows[self.rows.index(header) + 1 :]
        return [row[header.index(title)] for row in takewhile(lambda row: row[0].isdigit(), below)]


def report(source, *flags):
    result = monorun("report", source, *flags)
    assert "Warning" not in result.stderr
    path = Path(result.stdout.strip())
    page = Page(path.read_text())
    figures = {png.stem for png in path.parent.glob("*.png")}
    assert {pdf.stem for pdf in path.parent.glob("*.pdf")} == figures
    assert page.tags.count("img") == len(figures)
    assert all(link.startswith("data:") for link in page.links)
    assert "script" not in page.tags
    assert page.kinds[:2] == ["answer", "next"]
    assert not re.search(
        r"\b(A|k|sigma\d)_(corrected|star|naive|drift|std)", re.split("All results|The study file", page.text)[0]
    )
    return page, figures
