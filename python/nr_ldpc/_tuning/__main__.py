"""Prints tables/tuned.csv, or with --ladder tables/ladder.csv. Each takes five to ten minutes:

./run python -m gnuradio.nr_ldpc._tuning --seed 1 > tuned.csv
"""

import argparse

from . import ladder, tuned

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--ladder", action="store_true", help="the table of schedule='adaptive'")
    args = parser.parse_args()
    for line in (ladder if args.ladder else tuned).lines(args.seed):
        print(*line, sep=",", flush=True)
