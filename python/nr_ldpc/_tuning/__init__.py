"""Makes the tables of sequences for the tuned and adaptive schedules. See __main__.py."""
