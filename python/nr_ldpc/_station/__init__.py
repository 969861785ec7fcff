"""The protocol of a two-way link, as plain logic. The caller tells it the time."""
