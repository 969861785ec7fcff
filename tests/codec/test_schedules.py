"""Each schedule's definition, checked on its trace by a plain replay that keeps no priorities."""

import numpy as np
import pytest
from gnuradio import nr_ldpc
from links import base_graph_table, degrees, noisy_frames

CODE = nr_ldpc.Code(176, 440, base_graph=1)  # Z = 8 is of set 0; there is no filler
Z, LAYERS = CODE.lifting_size, CODE.layers
TABLE = base_graph_table(1)
BITS = [
    np.array([[col * Z + (lane + shift) % Z for _, col, shift in edges] for lane in range(Z)])
    for edges in (TABLE[TABLE[:, 0] == row, :3] for row in LAYERS)
]
LLR = noisy_frames(CODE, 1.5, 1)[1][0]
both_backends = pytest.mark.parametrize("backend", ["native", "numba"])


class Replay:
    def __init__(self, prior_ratio=1.0):
        self.posteriors = np.append(np.zeros(2 * Z), -LLR)
        self.messages = [np.zeros(bits.shape) for bits in BITS]
        self.prior_ratio = prior_ratio

    def proposals(self, row):
        factors = np.tanh((self.posteriors[BITS[row]] - self.messages[row]).clip(-30, 30) / 2)
        others = ~np.eye(factors.shape[1], dtype=bool)
        return 2 * np.arctanh(np.where(others, factors[:, None, :], 1).prod(axis=2))

    def send(self, row, where=...):
        proposals = self.proposals(row)
        self.posteriors[BITS[row][where]] += (proposals - self.messages[row])[where]
        self.messages[row][where] = proposals[where]

    def priorities(self, mean_field=False):
        prior = np.where(self.posteriors < 0, 1 / self.prior_ratio, self.prior_ratio)
        sureness = 1 - 2 / (1 + prior * np.exp(np.abs(self.posteriors)))
        if mean_field:
            sureness = sureness.reshape(-1, Z).mean(axis=1).repeat(Z)
        return np.array([(1 - sureness[bits].prod(axis=1)) / 2 for bits in BITS])


def decode(iterations=3, code=CODE, llr=LLR, **options):
    options = {"arithmetic": "exact", "early_stop": False} | options
    return nr_ldpc.Decoder(code, iterations=iterations, **options).decode(
        llr, soft=True, trace=True
    )


@both_backends
@pytest.mark.parametrize("schedule", ["dyn-ebp", "dyn-pebp"])
@pytest.mark.parametrize(
    "options",
    [{}, {"priorities": "mean-field"}, {"prior_ratio": 4.0}, {"granularity": "check"}],
    ids=str,
)
def test_dynamic_schedules_take_the_lowest_priority_computed_afresh(backend, schedule, options):
    result = decode(schedule=schedule, gamma=0.1, backend=backend, **options)
    replay, by_check = Replay(options.get("prior_ratio", 1)), "granularity" in options
    counts = np.zeros(len(LAYERS) * (Z if by_check else 1))
    assert len(result.trace) == 3 * len(counts)
    for step, chosen in enumerate(result.trace):
        keys = replay.priorities("priorities" in options)
        keys = keys.ravel() if by_check else keys.mean(axis=1)
        if schedule == "dyn-ebp":
            keys[counts > step // len(counts)] = np.inf
        else:
            keys += 0.1 * counts
        assert keys[chosen] <= keys.min() + 1e-5
        counts[chosen] += 1
        replay.send(*divmod(chosen, Z)) if by_check else replay.send(chosen)
    assert (counts == 3).all() == (schedule == "dyn-ebp")
    np.testing.assert_allclose(result.soft, -replay.posteriors[: CODE.k], rtol=1e-3, atol=1e-3)


@both_backends
def test_rd_rbp_takes_the_largest_decayed_residual(backend):
    trace = decode(2, schedule="rd-rbp", beta=0.5, backend=backend).trace
    firsts = np.cumsum([0] + [bits.size for bits in BITS])
    replay, counts = Replay(), np.zeros(firsts[-1])
    assert len(trace) == 2 * len(counts)
    for step, edge in enumerate(trace):
        if step % len(counts) == 0:
            counts[:] = 0
        if step % 16 == 0:
            changes = [(replay.proposals(row) - replay.messages[row]).ravel() for row in LAYERS]
            residuals = 0.5**counts * np.abs(np.concatenate(changes))
            assert residuals[edge] >= residuals.max() - 1e-3
        counts[edge] += 1
        row = np.searchsorted(firsts, edge, "right") - 1
        replay.send(row, divmod(edge - firsts[row], BITS[row].shape[1]))


@both_backends
def test_flooding_updates_all_checks_at_once(backend):
    replay = Replay()
    for _ in range(3):
        proposals = [replay.proposals(row) for row in LAYERS]
        for bits, new, old in zip(BITS, proposals, replay.messages, strict=True):
            replay.posteriors[bits] += new - old
        replay.messages = proposals
    soft = decode(schedule="flooding", backend=backend).soft
    np.testing.assert_allclose(soft, -replay.posteriors[: CODE.k], atol=1e-3)


@both_backends
def test_channel_sorts_once(backend):
    passes = decode(schedule="channel", backend=backend).trace.reshape(3, -1)
    assert (passes == passes[0]).all() and sorted(passes[0]) == LAYERS
    assert (np.diff(Replay().priorities().mean(axis=1)[passes[0]]) > -1e-6).all()


@both_backends
@pytest.mark.parametrize("arithmetic", ["exact", "fast", "min-sum"])
def test_a_gamma_of_one_gives_dyn_ebp(backend, arithmetic):
    trace = decode(schedule="dyn-ebp", arithmetic=arithmetic, backend=backend).trace
    assert (np.sort(trace.reshape(3, -1)) == LAYERS).all()
    penalised = decode(gamma=1, arithmetic=arithmetic, backend=backend).trace
    np.testing.assert_array_equal(penalised, trace)


@pytest.mark.parametrize("arithmetic", ["exact", "fast"])
def test_the_full_base_graph_1_begins_with_row_27(arithmetic):
    code = nr_ldpc.Code(528, 1584, 1)
    assert decode(1, code, noisy_frames(code, 1, 1)[1][0], arithmetic=arithmetic).trace[0] == 27


def test_fixed_orders():
    degree, punctured = degrees(CODE), np.bincount(TABLE[:, 0], TABLE[:, 1] < 2)
    orders = {
        "lbp": LAYERS,
        "lphd": sorted(LAYERS, key=lambda row: (punctured[row], -degree[row])),
        "low-degree": sorted(LAYERS, key=lambda row: (degree[row], punctured[row])),
    }
    for name, order in orders.items():
        assert decode(schedule=name).trace.tolist() == 3 * order
    # Layer 45 is not transmitted.
    result = decode(2, schedule=[5, 45, 5, 0])
    assert result.trace.tolist() == [5, 5, 0] * 2
    assert result.work == pytest.approx(2 * degree[[5, 5, 0]].sum() / degree[LAYERS].sum())
