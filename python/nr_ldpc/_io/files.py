"""The one way in which commands write files, and the rules that it keeps.

    with Writer(inputs=[scenario]) as writer:
        report = writer.claim(path)   # before the work, so that a refusal comes at once
        ...
        report.write(text)            # or: with report.open() as file

- No output may be an input or another output, by whatever name, link or stream. For a format of
  several files, name each of them as an input, and claim each of them as an output.
- A path means what it resolves to. A symbolic link stays, and missing folders are made.
- A file is replaced in one step, and keeps its mode. A kill leaves the old file or the new one.
- A FIFO, a device or an open descriptor, such as /dev/stdout, is written to and never replaced.
- While one run has claimed a file, another is refused.

The string "-" is standard input among the inputs, and standard output in a claim.
"""

import errno
import hashlib
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Hashable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

if sys.platform != "win32":
    import fcntl

Name = str | os.PathLike[str]
STANDARD_STREAM = "-"
_MAX_LINKS = 40


def _descriptor(name: Name, standard: int) -> int | None:
    """The open descriptor that a name such as /dev/stdout or /dev/fd/3 stands for."""
    if name == STANDARD_STREAM:
        return standard
    path = Path(name)
    for _ in range(_MAX_LINKS):
        folder = os.path.realpath(path.parent)
        if folder in ("/dev/fd", f"/proc/{os.getpid()}/fd") and path.name.isdigit():
            return int(path.name)
        if not os.path.islink(path := Path(folder, path.name)):
            break
        path = Path(folder, os.readlink(path))
    return None


def _identity(name: Name, standard: int) -> Hashable | None:
    """Equal for all names of one file. None for what can be shared, such as a terminal."""
    descriptor = _descriptor(name, standard)
    place = os.path.realpath(name) if descriptor is None else descriptor
    try:
        status = os.stat(place)
    except OSError:
        return place
    if stat.S_ISCHR(status.st_mode) or stat.S_ISSOCK(status.st_mode):
        return None
    return status.st_dev, status.st_ino


@contextmanager
def _naming(name: Name) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        # An error with no number has been explained already.
        if error.errno is None:
            raise
        raise type(error)(f"cannot write {name}: {error.strerror}") from None


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The system lets go of the lock when the process dies, so a kill blocks no later run."""
    if sys.platform == "win32":
        yield
        return
    while True:
        with open(os.open(path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o666), "rb") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                cause = "another run is writing it: wait for that to end, or name another file"
                raise OSError(errno.EBUSY, cause) from None
            except OSError:
                pass  # some network file systems have no locks
            # The run before may have removed the file between our opening and our locking it.
            if _identity(path, 0) == _identity(f"/dev/fd/{lock.fileno()}", 0):
                try:
                    yield
                finally:
                    path.unlink(missing_ok=True)
                return


class Output:
    """A claimed file or stream. Nothing in it changes until it is opened or written."""

    def __init__(self, name: Name, claims: ExitStack) -> None:
        self.name = name
        self.path = Path(os.path.realpath(name))
        """What the name resolves to."""
        self._descriptor = _descriptor(name, 1)
        self._draft: Path | None = None
        self._is_discarded = False
        status = self._status()
        self.is_stream = self._descriptor is not None or bool(
            status and not stat.S_ISREG(status.st_mode)
        )
        """Whether each writing adds to the last, and nothing can be read back."""
        if self._descriptor is not None:
            return
        if os.fspath(name).endswith(os.sep) or (status and stat.S_ISDIR(status.st_mode)):
            raise OSError(errno.EISDIR, "it is a folder")
        if status and not os.access(self.path, os.W_OK):
            raise OSError(errno.EACCES, "it is read-only")
        if self.is_stream or (status and not os.access(self.path.parent, os.W_OK)):
            return
        self.path.parent.mkdir(parents=True, exist_ok=True)
        # Short, since the file's own name may be as long as any can be.
        stem = f".nr-ldpc-{hashlib.sha256(os.fsencode(self.path.name)).hexdigest()[:16]}"
        claims.enter_context(_locked(self.path.with_name(f"{stem}.lock")))
        self._draft = self.path.with_name(f"{stem}.part")

    def _status(self) -> os.stat_result | None:
        if self._descriptor is not None:
            return os.fstat(self._descriptor)
        try:
            return self.path.stat()
        except FileNotFoundError:
            return None

    def write(self, content: str | bytes) -> None:
        """Gives the file this content, with text as UTF-8. It may be called again."""
        with self.open() as file:
            file.write(
                content.encode(errors="backslashreplace") if isinstance(content, str) else content
            )

    @contextmanager
    def open(self, *, seekable: bool = False, keep_partial: bool = False) -> Iterator[IO[bytes]]:
        """An empty binary file, whose content becomes the output's when the block ends.

        After an exception the old file stays. A stream gets the bytes as they are written.

        Args:
            seekable: The caller will seek or read. A stream then gets it all at the end.
            keep_partial: What was written before a Ctrl-C counts too.
        """
        self._is_discarded = False
        with _naming(self.name), ExitStack() as stack:
            if self.is_stream and not seekable:
                yield stack.enter_context(self._in_place())
                return
            file = self._new_draft(stack)
            try:
                yield file
            except KeyboardInterrupt:
                if keep_partial:
                    self._commit(file)
                raise
            self._commit(file)

    def discard(self) -> None:
        """Inside `open`: the output stays as it was, but for what a stream has got already."""
        self._is_discarded = True

    def _in_place(self) -> IO[bytes]:
        if self._descriptor is None:
            return self.path.open("wb")
        sys.stdout.flush()
        return open(self._descriptor, "wb", closefd=False)

    def _new_draft(self, stack: ExitStack) -> IO[bytes]:
        if self._draft is None:
            return stack.enter_context(tempfile.TemporaryFile())
        stack.callback(self._draft.unlink, missing_ok=True)
        self._draft.unlink(missing_ok=True)  # left by a run that was killed
        mode = 0o600 if self._status() else 0o666
        return stack.enter_context(
            open(self._draft, "x+b", opener=lambda path, flags: os.open(path, flags, mode))
        )

    def _commit(self, file: IO[bytes]) -> None:
        if self._is_discarded:
            return
        file.flush()
        if self._draft:
            if old := self._status():
                _inherit(self._draft, old)
            os.fsync(file.fileno())
            if sys.platform == "win32":
                file.close()
            try:
                self._draft.replace(self.path)
                return
            except OSError as error:
                # A file that is mounted by itself, as in a container, can only be written over.
                if error.errno not in (errno.EBUSY, errno.EPERM):
                    raise
        file.seek(0)
        with self._in_place() as target:
            shutil.copyfileobj(file, target)


def _inherit(draft: Path, old: os.stat_result) -> None:
    """As far as this user and this file system allow."""
    if sys.platform != "win32":
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(draft, owner, group)
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))


class Writer:
    """The outputs of one run, as a context. `inputs` are all that it reads; None is skipped."""

    def __init__(self, inputs: Iterable[Name | None]) -> None:
        self._inputs = {_identity(name, 0): name for name in inputs if name is not None}
        self._inputs.pop(None, None)
        self._outputs: dict[Hashable, Name] = {}
        self._claims = ExitStack()
        # What the command prints is an output too.
        self._require_no_input(STANDARD_STREAM)

    def __enter__(self) -> "Writer":
        return self

    def __exit__(self, *_: object) -> None:
        self._claims.close()

    def _require_no_input(self, name: Name) -> None:
        if (source := self._inputs.get(_identity(name, 1))) is not None:
            shown = "standard output" if name == STANDARD_STREAM else name
            read = "on standard input" if source == STANDARD_STREAM else source
            raise ValueError(
                f"{shown} is not allowed as an output: it would overwrite the input {read}"
            )

    def claim(self, name: Name) -> Output:
        """Reserves an output until the writer ends, or raises with the reason why not."""
        self._require_no_input(name)
        if (identity := _identity(name, 1)) in self._outputs:
            raise ValueError(
                f"the outputs {self._outputs[identity]} and {name} are the same file: "
                "give each its own"
            )
        with _naming(name):
            output = Output(name, self._claims)
        if identity is not None:
            self._outputs[identity] = name
        return output


def write_file(name: Name, content: str | bytes) -> None:
    """For a single output that comes from no input."""
    with Writer(inputs=()) as writer:
        writer.claim(name).write(content)


def read_within(path: Path, max_bytes: int, kind: str) -> bytes:
    """All of an input. A file that is too large is refused by its size, before it is read."""
    with path.open("rb") as file:
        fits = os.fstat(file.fileno()).st_size <= max_bytes
        if fits and len(content := file.read(max_bytes + 1)) <= max_bytes:
            return content
    raise ValueError(f"{path} is too large: {kind} may have up to {max_bytes} bytes")
