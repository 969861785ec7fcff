"""Tells a refusal of the user's input from a bug of ours. Either may be a ValueError."""

import traceback
from pathlib import Path

from .build import PACKAGE


def is_refusal(error: BaseException) -> bool:
    """Whether our own code raised it on purpose, as opposed to tripping over something."""
    if getattr(error, "is_refusal", False):  # from C++
        return True
    frames = traceback.extract_tb(error.__traceback__)
    if not isinstance(error, ValueError | TypeError) or not frames:
        return False
    # On a Dask worker, the package may lie elsewhere, and then its lines are not known here.
    is_ours = PACKAGE.name in Path(frames[-1].filename).parts
    return is_ours and (frames[-1].line or "raise").startswith("raise")
