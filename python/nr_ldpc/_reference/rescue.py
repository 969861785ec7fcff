"""The only place that decodes a frame again. Until an attempt wins, it tries in turn:

1. the scale that "auto" finds, if the plan trusted LLRs that look much too large;
2. the same LLRs without min-sum, if arithmetic="auto" chose it on a code other than 5G's;
3. with llr_scale="auto", the scale of a weak group of LLRs, and the LLRs without outliers;
4. the retries.

The results are those of the attempt that won, or else of the first. `work` and `attempts` count
them all. A further attempt wins only if parity checks come to hold, never on its CRC alone.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._core import DecoderOptions, policy
from .channel_values import ChannelValues, Source
from .eight_bit.likelihood import discrepancy, plausible_discrepancy
from .eight_bit.llr_scale import outlier_size, weak_group_factor
from .eight_bit.pin_search import ROUND_SIZE, PinSearch
from .engine import Attempt, Engine
from .planner import Plan


@dataclass
class Outcome:
    winner: Attempt
    source: Source
    work: np.float32
    attempts: int = 1


@dataclass(frozen=True)
class Rescue:
    options: DecoderOptions
    values: ChannelValues
    engine: Engine
    ordinary: Plan

    def run(self, first: Attempt, source: Source) -> Outcome:
        outcome = Outcome(first, source, first.work)
        if first.ok:
            return outcome
        for other in self._other_sources(first, source):
            attempt = self.engine.run(other.channel, self.ordinary)
            outcome.work += attempt.work
            outcome.attempts += 1
            if attempt.is_proven or (attempt.ok and self._is_confirmed(attempt, outcome)):
                outcome.winner, outcome.source = attempt, other
                return outcome
        if self.options.retries:
            self._retry(outcome)
        return outcome

    def _other_sources(self, first: Attempt, source: Source) -> Iterator[Source]:
        if self.options.llr_scale and first.plan.trusts_size:
            found = self.values.recover(source.llr, None)
            if policy.overstated_scale * float(found.scale.factor) <= float(source.scale.factor):
                yield found
        if first.plan.min_sum and first.frame.graph.needed_information:
            yield source
        if self.options.llr_scale:
            return
        factor = weak_group_factor(source.llr)
        if factor and factor >= policy.weak_group_scale * float(source.scale.factor):
            yield self.values.recover(source.llr, factor)
        if size := outlier_size(source.llr):
            usual = np.where(np.abs(source.llr) < size, source.llr, np.float32(0))
            yield self.values.recover(usual, None)

    def _plan(self, schedule: str, iterations: int) -> Plan:
        return Plan(schedule, iterations, DecoderOptions().gamma, self.ordinary.rule)

    def _is_confirmed(self, attempt: Attempt, outcome: Outcome) -> bool:
        """Noise may pass a CRC by chance. A true message goes on to satisfy the checks."""
        limit = policy.confirmation_limits * self.options.iterations
        plan = self._plan("dyn-pebp", max(limit, policy.least_confirmation))
        longer = self.engine.run(attempt.frame.channel, plan)
        outcome.work += longer.work
        return longer.is_proven and np.array_equal(longer.bits, attempt.bits)

    def _retry(self, outcome: Outcome) -> None:
        """The likeliest plausible codeword that is found wins."""
        options, channel, graph = self.options, outcome.source.channel, outcome.winner.frame.graph
        least, times_found = plausible_discrepancy(graph, channel) + 1, 0
        search = PinSearch(graph, outcome.winner.frame.posteriors)
        for number, done in enumerate(range(0, options.retries if least else 0, ROUND_SIZE), 1):
            # Most frames that can be saved are saved soon, so the early rounds are the short ones.
            plan = self._plan("low-degree", min(number, policy.longest_retry) * options.iterations)
            for pinned in search.next_round(channel, min(ROUND_SIZE, options.retries - done)):
                attempt = self.engine.run(pinned, plan)
                outcome.work += attempt.work
                outcome.attempts += 1
                if not attempt.is_proven:
                    search.vote(attempt.frame.posteriors)
                elif times_found and np.array_equal(attempt.bits, outcome.winner.bits):
                    times_found += 1
                elif (found := discrepancy(graph, attempt.frame.posteriors, channel)) < least:
                    outcome.winner, least, times_found = attempt, found, 1
            # Without a CRC a likelier word may yet turn up, but hardly once the best came twice.
            if times_found >= (1 if options.crc else 2):
                return
