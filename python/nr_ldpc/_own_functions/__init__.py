"""Schedules, check rules and channels that a user gives as functions, in a program or a file."""
