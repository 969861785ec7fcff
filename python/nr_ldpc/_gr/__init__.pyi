from . import packet as packet
from . import runtime as runtime
from . import stream as stream
