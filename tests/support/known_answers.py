"""The third-party answers of tests/vectors."""

import hashlib
import json
from pathlib import Path

import numpy as np

VECTORS = Path(__file__).parents[1] / "vectors"


def cases(name):
    return [json.loads(line) for line in (VECTORS / f"{name}.jsonl").read_text().splitlines()]


def message(case, length):
    data = hashlib.shake_128(case["id"].encode()).digest((length + 7) // 8)
    return np.unpackbits(np.frombuffer(data, np.uint8))[:length]


def assert_answer(case, bits):
    assert np.packbits(bits[:64]).tobytes().hex() == case["first64"], case["id"]
    assert hashlib.sha256(bits.astype(np.uint8).tobytes()).hexdigest() == case["sha256"], case["id"]
