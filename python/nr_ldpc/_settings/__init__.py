"""Reading settings from YAML files and flags, with errors that say where they stand."""
