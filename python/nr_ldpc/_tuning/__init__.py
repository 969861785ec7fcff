"""Makes tables/tuned.csv, the sequences of schedule="tuned". See __main__.py."""
