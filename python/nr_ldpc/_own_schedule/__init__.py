"""A schedule that a user gives as a function, in a program or in a file."""
