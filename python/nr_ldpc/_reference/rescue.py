"""The only place that decodes a frame again. Until an attempt wins, it tries in turn:

1. the scale that "auto" finds, if the plan trusted LLRs that look much too large;
2. the same LLRs without min-sum, if arithmetic="auto" chose it on a code other than 5G's;
3. with llr_scale="auto", the scale of a weak group of LLRs, and the LLRs without outliers;
4. the retries, and then the searches by ordered statistics.

The results are those of the attempt that won, or else of the first. `work` and `attempts` count
them all. A further attempt wins only if parity checks come to hold, never on its CRC alone. In
step 4 the likeliest word is the result, but it is `ok` only if it is clear of every other word that
was found, and of what noise could do.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._core import DecoderOptions, policy
from .channel_values import ChannelValues, Source
from .eight_bit.check_rules import KNOWN_ZERO
from .eight_bit.forced_bits import ROUND_SIZE, ForcedBits
from .eight_bit.likelihood import Contest, NoiseTest, discrepancy
from .eight_bit.llr_scale import outlier_size, weak_group_factor
from .eight_bit.ordered_statistics import Bits, generator_of, search
from .engine import Attempt, Engine
from .graph import Graph, Integers
from .planner import Plan


@dataclass
class Outcome:
    winner: Attempt
    source: Source
    work: np.float32
    ok: bool = False
    attempts: int = 1
    searched: Integers | None = None
    """These stand in for the winner's posteriors, if a search found a likelier word."""


@dataclass(frozen=True)
class Rescue:
    graph: Graph
    options: DecoderOptions
    values: ChannelValues
    engine: Engine
    ordinary: Plan

    def run(self, first: Attempt, source: Source) -> Outcome:
        outcome = Outcome(first, source, first.work)
        # One in 65,536 frames of noise has a good CRC16.
        is_trusted = first.is_proven or self.options.crc != "16"
        if first.ok and (is_trusted or self._is_confirmed(first, outcome)):
            outcome.ok = True
            return outcome
        for other in self._other_sources(first, source):
            attempt = self.engine.run(other.channel, self.ordinary)
            outcome.work += attempt.work
            outcome.attempts += 1
            if attempt.is_proven or (attempt.ok and self._is_confirmed(attempt, outcome)):
                outcome.winner, outcome.source, outcome.ok = attempt, other, True
                return outcome
        if self.options.retries or self.options.osd:
            self._find_likeliest(outcome)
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

    def _find_likeliest(self, outcome: Outcome) -> None:
        options, channel, k = self.options, outcome.source.channel, self.graph.k
        crc_bits = int(options.crc[:2]) if options.crc else 0
        by_default = 2.0**-crc_bits if crc_bits else policy.false_alarm_without_crc
        noise = NoiseTest(channel, k, k - crc_bits, options.false_alarm or by_default)
        if noise.is_hopeless:
            return
        contest = Contest()
        self._retry(outcome, contest, noise)
        word = self._search(outcome, contest, noise)
        outcome.ok = contest.is_clear and noise.passes(contest.least)
        if word is not None:
            # A word that is `ok` is as sure as can be. Any other keeps the values that agree.
            signs = np.where(word, -1, 1)
            outcome.searched = signs * (KNOWN_ZERO if outcome.ok else (signs * channel).clip(1))

    def _retry(self, outcome: Outcome, contest: Contest, noise: NoiseTest) -> None:
        options, channel = self.options, outcome.source.channel
        forced_bits = ForcedBits(self.graph, outcome.winner.frame.posteriors)
        for number, done in enumerate(range(0, options.retries, ROUND_SIZE), 1):
            # Most frames that can be saved are saved soon, so the early rounds are the short ones.
            plan = self._plan("low-degree", min(number, policy.longest_retry) * options.iterations)
            for forced in forced_bits.next_round(channel, min(ROUND_SIZE, options.retries - done)):
                attempt = self.engine.run(forced, plan)
                outcome.work += attempt.work
                outcome.attempts += 1
                posteriors = attempt.frame.posteriors
                if not attempt.is_proven:
                    forced_bits.vote(posteriors)
                elif contest.takes_lead(attempt.bits, discrepancy(self.graph, posteriors, channel)):
                    outcome.winner = attempt
                    if forced_bits.guesses and not options.crc:
                        contest.doubt_leader()
            # Without a CRC a likelier word may yet turn up, but hardly once the best came twice.
            if contest.times_found >= (1 if options.crc else 2) and (
                options.crc or noise.passes(contest.least)
            ):
                return

    @cached_property
    def _generator(self) -> Bits:
        return generator_of(self.graph, self.options.crc)

    def _search(self, outcome: Outcome, contest: Contest, noise: NoiseTest) -> Bits | None:
        """Returns the last word that took the lead."""
        channel, leader = outcome.source.channel, None
        for number in range(self.options.osd):
            if self.options.crc and noise.passes_easily(contest.least):
                break
            turn, start = divmod(number, len(policy.search_starts))
            # Once every start has had its turn, erasing other bits each time gives new posteriors.
            thinned = channel.copy()
            if turn:
                thinned[turn :: policy.erasure_spacing] = 0
                thinned[self.graph.known] = KNOWN_ZERO
            attempt = self.engine.run(thinned, self._plan(*policy.search_starts[start]))
            outcome.work += attempt.work
            outcome.attempts += 1
            for word, found in search(self._generator, attempt.all_posteriors(), channel):
                if contest.takes_lead(word[self.graph.message], found):
                    leader = word
        return leader
