"""What `monorun plot` runs. The means come as JSON on standard input."""

import argparse
import json
import re
import sys
import warnings
from pathlib import Path

from monorun.figures.content import Content, FigureError
from monorun.figures.drawing import write_figure


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--width", type=float, required=True)
    parser.add_argument("--log", default="")
    parser.add_argument("--overwrite", action="store_true")
    parser.add_argument("--json", action="store_true")
    arguments = parser.parse_args()
    found = json.loads(sys.stdin.buffer.read())
    try:
        with warnings.catch_warnings(record=True) as caught:
            write_figure(Content.of(found, arguments.log), arguments.out, arguments.width, arguments.overwrite)
    except (FigureError, OSError) as error:
        advice = "" if isinstance(error, FigureError) else ". Choose another --out."
        print(f"monorun: error: {error}{advice}", file=sys.stderr)
        return 2
    codes = set()
    for warning in caught:
        if glyph := re.match(r"Glyph (\d+) ", str(warning.message)):
            codes.add(int(glyph[1]))
        else:
            warnings.showwarning(warning.message, warning.category, warning.filename, warning.lineno)
    if codes:
        lacking = " ".join(map(chr, sorted(codes)))
        print(f"monorun: warning: The figure's fonts lack {lacking}, so its labels do too.", file=sys.stderr)
    shown = {key: found[key] for key in ("fits", "curves", "averaged_over", "notes")}
    print(json.dumps(shown) if arguments.json else arguments.out)
    return 0


if __name__ == "__main__":
    sys.exit(main())
