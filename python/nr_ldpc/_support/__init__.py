"""What every other package needs: checks of arguments, facts of the build, and interruption."""

# On Windows, the extensions find their libraries only after this.
from . import build  # noqa: F401
