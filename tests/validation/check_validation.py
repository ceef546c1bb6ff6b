"""Usage: check_validation.py DIR

Prints the tables of docs/validation.md from the results that scripts/validate.sh left in DIR, and exits with 1
if a goal is missed or a result is lacking.
"""

import sys
from pathlib import Path

from check_known import families, fibers, smooth_fibers
from check_random import against_stacie, physical_against_stacie, random_series
from check_tracks import pools, ringing

CHECKS = [fibers, smooth_fibers, families, random_series, against_stacie, physical_against_stacie, pools, ringing]

if __name__ == "__main__":
    missed = [goal for check in CHECKS for goal in check(Path(sys.argv[1]))]
    print("\n".join(f"MISSED: {goal}" for goal in missed) or "All goals are met.")
    sys.exit(1 if missed else 0)
