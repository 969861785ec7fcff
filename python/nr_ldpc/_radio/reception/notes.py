"""What a reception has to tell its user, each thing once."""

_MAX_NOTES = 20


class Notes:
    def __init__(self) -> None:
        self.all: list[str] = []
        self._said = 0

    def add(self, text: str) -> None:
        if text not in self.all and len(self.all) < _MAX_NOTES:
            self.all.append(text)

    def unsaid(self) -> list[str]:
        unsaid = self.all[self._said :]
        self._said += len(unsaid)
        return unsaid
