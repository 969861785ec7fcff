"""Pickles name the module of each class, so modules that have moved keep their old names too."""

import sys

from ._arrays import codec, harq, modem, transport
from ._codes import allocation, code, matrix_code
from ._own_functions import schedule

sys.modules[f"{__package__}._own_schedule.function"] = schedule
for _module in (allocation, code, codec, harq, matrix_code, modem, transport):
    sys.modules[f"{__package__}._{_module.__name__.rpartition('.')[2]}"] = _module
