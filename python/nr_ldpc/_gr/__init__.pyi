from . import packet as packet
from . import stream as stream
