"""The one way in which commands write files, and the rules that it keeps.

    with Writer() as writer:
        report = writer.claim(path)   # before the work, so that a refusal comes at once
        ...
        report.write(text)            # or: with report.open() as file

- No output may be an input or another output, by whatever name, link or stream. For a format of
  several files, claim each of them.
- A file that another program has written during the run is not replaced. The output goes beside it.
- A path means what it resolves to. A symbolic link stays, and missing folders are made.
- A file is replaced in one step, and keeps its mode. A kill leaves the old file or the new one.
- A FIFO, a device or an open descriptor, such as /dev/stdout, is written to and never replaced.
- While one run has claimed a file, another is refused.

The string "-" is standard output.
"""

import errno
import hashlib
import itertools
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Hashable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

if sys.platform != "win32":
    import fcntl

from .inputs import (
    Name,
    descriptor_of,
    identity_of,
    input_at,
    not_an_input,
    refuse_to_overwrite,
)
from .standard_output import standard_output


def _require_no_input(name: Name) -> None:
    if source := input_at(name):
        raise refuse_to_overwrite(name, source)


def free_name_beside(path: Path) -> Path:
    """NAME.1, or the first of NAME.2, NAME.3 and so on that is free."""
    names = (path.with_name(f"{path.name}.{number}") for number in itertools.count(1))
    return next(name for name in names if not os.path.lexists(name))


@contextmanager
def naming_faults(name: Name) -> Iterator[None]:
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
            if identity_of(path, 0) == identity_of(f"/dev/fd/{lock.fileno()}", 0):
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
        self._descriptor = descriptor_of(name, 1)
        self._draft: Path | None = None
        status = self._status()
        self._seen, self._written = self._stamp(), b""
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

    def _stamp(self) -> tuple[int, int] | None:
        return (status.st_size, status.st_mtime_ns) if (status := self._status()) else None

    def has_changed(self) -> bool:
        """Whether another program has put something there since this run last looked."""
        if self.is_stream or not (stamp := self._stamp()) or stamp == self._seen or not stamp[0]:
            return False
        # Some file systems settle a file's time only a while after it was written.
        with not_an_input():
            return stamp[0] != len(self._written) or self.path.read_bytes() != self._written

    @contextmanager
    def inspecting(self) -> Iterator[None]:
        """For reading the file that is there now, to judge whether it may be replaced."""
        self._seen = self._stamp()
        with not_an_input():
            yield

    def write(self, content: str | bytes) -> None:
        """Gives the file this content, with text as UTF-8. It may be called again."""
        data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
        with self.open() as file:
            file.write(data)
        self._written = data

    @contextmanager
    def open(self, *, seekable: bool = False, keep_partial: bool = False) -> Iterator[IO[bytes]]:
        """An empty binary file, whose content becomes the output's when the block ends.

        After an exception the old file stays. A stream gets the bytes as they are written.

        Args:
            seekable: The caller will seek or read. A stream then gets it all at the end.
            keep_partial: What was written before a Ctrl-C counts too.
        """
        _require_no_input(self.name)
        with naming_faults(self.name), ExitStack() as stack:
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

    def _in_place(self) -> IO[bytes]:
        if self._descriptor is None:
            return self.path.open("wb")
        standard_output().flush()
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
        file.flush()
        _require_no_input(self.name)
        if self.has_changed():
            theirs, self.path = self.name, free_name_beside(self.path)
            self.name = self.path
            print(
                f"nr-ldpc: another program has written {theirs} meanwhile, so it is left as it is. "
                f"The output goes to {self.path}",
                file=sys.stderr,
            )
        self._replace_with(file)
        self._seen = self._stamp()

    def _replace_with(self, file: IO[bytes]) -> None:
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
    """The outputs of one run, as a context."""

    def __init__(self) -> None:
        self._outputs: dict[Hashable, Name] = {}
        self._claims = ExitStack()

    def __enter__(self) -> "Writer":
        return self

    def __exit__(self, *_: object) -> None:
        self._claims.close()

    def claim(self, name: Name) -> Output:
        """Reserves an output until the writer ends, or raises with the reason why not."""
        _require_no_input(name)
        if (identity := identity_of(name, 1)) in self._outputs:
            raise ValueError(
                f"the outputs {self._outputs[identity]} and {name} are the same file: "
                "give each its own"
            )
        with naming_faults(name):
            output = Output(name, self._claims)
        if identity is not None:
            self._outputs[identity] = name
        return output


def write_file(name: Name, content: str | bytes) -> None:
    """For a run's only output."""
    with Writer() as writer:
        writer.claim(name).write(content)
