"""The settings that sweeps and scenarios share: the code, the modulation and the decoder."""

import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from .. import _core
from .._arrays import min_sum
from .._arrays.codec import Decoder
from .._arrays.modem import FADINGS, bits_per_symbol, canonical_modulation, qm_for_5g
from .._arrays.options import OPTIONS, Kind
from .._codes.code import CODE_FIELDS, Code
from .._codes.matrix_code import AnyCode, MatrixCode, load_written
from .._own_functions.check_rule import OwnCheckRule
from .._own_functions.function import OwnFunction
from .._own_functions.given import GivenFunction, names_a_file
from .._own_functions.schedule import OwnSchedule
from .setting import Section, Setting

FORMAT_VERSION = 1
MAX_FRAMES = 10**15
MAX_SNR_DB = 100
SNR_AXES = {"ebn0_db": "Eb/N0", "esn0_db": "Es/N0"}
AXES = SNR_AXES | {"probability": "probability"}


def read_function(setting: Setting, kind: type[OwnFunction]) -> GivenFunction | None:
    """None if the setting is no function. Curves that share a setting share its function."""
    if not callable(setting.value) and not names_a_file(setting.text()):
        return None
    if "function" not in vars(setting):
        with setting.blamed():
            if callable(setting.value):
                vars(setting)["function"] = GivenFunction.of(kind, setting.value)
            else:
                vars(setting)["function"] = GivenFunction.read(kind, setting.text(), setting.folder)
    return vars(setting)["function"]


def _schedule(setting: Setting) -> str | list[int] | GivenFunction:
    if isinstance(setting.data, list):
        return [layer.integer() for layer in setting.items(_core.DecoderOptions.max_listed_layers)]
    return read_function(setting, OwnSchedule) or setting.text()


def _arithmetic(setting: Setting) -> str | min_sum.MinSum | GivenFunction:
    if not isinstance(setting.data, dict):
        return read_function(setting, OwnCheckRule) or setting.text()
    entries = setting.section(min_sum.FIELDS)
    given: dict[str, Any] = {
        key: entry.integer() if key.endswith("_bits") else entry.number()
        for key, entry in entries.items()
    }
    with setting.blamed(entries):
        return min_sum.MinSum(**given)


def _llr_scale(setting: Setting) -> str | float:
    return "auto" if setting.text().lower() == "auto" else setting.number()


_READERS: dict[Kind, Callable[[Setting], Any]] = {
    "schedule": _schedule,
    "arithmetic": _arithmetic,
    "integer": Setting.integer,
    "limit": lambda setting: None if setting.text().lower() == "auto" else setting.integer(),
    "number": Setting.number,
    "choice": Setting.text,
    "flag": Setting.flag,
    "scale": _llr_scale,
}
# In the order of Decoder's arguments, which is also their order in a curve's label.
DECODER_KEYS: dict[str, Callable[[Setting], Any]] = {
    name: _READERS[OPTIONS[name].kind] if name in OPTIONS else Setting.text
    for name in list(inspect.signature(Decoder).parameters)[1:]
}


def require_version(section: Section) -> None:
    version = section.value("version", FORMAT_VERSION)
    if version.integer() != FORMAT_VERSION:
        version.refuse(f"{FORMAT_VERSION}, the only format that this release reads")


def read_seed(section: Section) -> int:
    return section.value("seed", 0).integer(0, 2**63 - 1)


def read_snr(setting: Setting) -> float:
    # Adding 0 turns -0 into 0, which must be the same point.
    return round(setting.number(-MAX_SNR_DB, MAX_SNR_DB), 6) + 0.0


def read_method(section: Section) -> str:
    return section.value("method", "exact").choice(("exact", "max-log"))


def read_fading(section: Section) -> str:
    return section.value("fading", "none").choice(FADINGS)


def read_modulation(section: Section) -> str:
    setting = section.value("modulation", "BPSK")
    with setting.blamed():
        return canonical_modulation(setting.text())


def _written(setting: Setting) -> str:
    """A YAML list of columns, in the form that a flag has."""
    if not isinstance(setting.data, list):
        return setting.text()
    return ",".join(item.text() for item in setting.items(_core.MatrixCode.max_size))


def _code_file(setting: Setting) -> Path | None:
    """The file that a code's setting names, if any."""
    name = setting.data.get("name") if isinstance(setting.data, dict) else setting
    if name is None or not isinstance(name.data, str):
        return None
    path = name.folder / Path(name.text()).expanduser()
    return path if path.exists() else None


def _read_matrix_code(setting: Setting, modulation: str) -> MatrixCode:
    entries = {"name": setting}
    if isinstance(setting.data, dict):
        for key in setting.data.keys() & set(CODE_FIELDS) - {"qm"}:
            setting.data[key].fail(f"{key} is not allowed beside name: it belongs to 5G codes")
        entries = setting.section(("name", "punctured", "message", "holds", "shortened", "qm"))
    given: dict[str, Any] = {
        key: entry.integer() if key == "qm" else _written(entry) for key, entry in entries.items()
    }
    if path := _code_file(setting):
        given["name"] = str(path)
    with setting.blamed(entries):
        return load_written(**given, modulation=modulation)


def names_a_code(setting: Setting) -> bool:
    """Whether it gives a name or a file, and not the sizes of a 5G code."""
    data = setting.data
    return isinstance(data, str) or (isinstance(data, dict) and "name" in data)


def read_code(setting: Setting, modulation: str) -> AnyCode:
    """A 5G code's interleaver suits the modulation, unless it names its own qm."""
    qm = bits_per_symbol(modulation)
    is_made = isinstance(setting.value, Code | MatrixCode)
    if is_made or names_a_code(setting):
        code: AnyCode = setting.value if is_made else _read_matrix_code(setting, modulation)
        if code.n % qm:
            setting.fail(f"n={code.n} is no multiple of {qm}, the bits in a symbol of {modulation}")
        return code
    entries = setting.section(CODE_FIELDS, required=("k", "n"))
    with setting.blamed(entries):
        code = Code(
            **(
                {"qm": qm_for_5g(modulation)}
                | {key: entry.integer() for key, entry in entries.items()}
            )
        )
    if code.n % qm:
        entries["n"].refuse(f"a multiple of {qm}, the bits in a symbol of {modulation}")
    return code


def code_name(code: AnyCode) -> str:
    if isinstance(code, MatrixCode):
        return code.name or f"({code.k}, {code.n})"
    rv = f", rv {code.rv}" if code.rv else ""
    return f"({code.k}, {code.n}), BG{code.base_graph}{rv}"


def read_snr_axis(owner: Setting, section: Section) -> str:
    axes = [axis for axis in AXES if axis in section]
    if len(axes) != 1:
        third = " or probability" * ("probability" in section or "channel" in section)
        owner.fail(f"{owner.name} needs either ebn0_db or esn0_db{third}, and not both")
    return axes[0]


def read_decoder(owner: Setting, entries: Mapping[str, Setting], code: AnyCode) -> dict[str, Any]:
    """Every argument of Decoder, checked against the code and in its canonical spelling."""
    options = {key: read(entries[key]) for key, read in DECODER_KEYS.items() if key in entries}
    with owner.blamed(entries):
        canonical = Decoder(code, **options).options
    canonical |= {key: value for key, value in options.items() if callable(value)}
    # Stored sweeps are known by their settings, and those of the first release have none of these.
    for name in "retries", "osd", "false_alarm":
        if not canonical[name]:
            del canonical[name]
    return canonical | {"backend": options.get("backend", "native").lower()}
