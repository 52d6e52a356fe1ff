"""Random draws in which rare links close far more often than they really do, with weights that undo it.

Most draws are plain. Each of the rest is made with one rare link forced shut. A draw's weight is its real chance over
its chance under that whole mixture (the balance heuristic of importance sampling), which leaves means unbiased and
gives no draw more weight than a plain one.
"""

from dataclasses import dataclass

import numpy as np

from railbase.network import Flags, Floats, Ints

RARE = 0.02  # a link less likely than this is forced shut in this share of the draws, if there is room
PLAIN = -1


@dataclass(frozen=True, eq=False)
class Mixture:
    probability: Floats  # [link]
    forced: Ints  # [draw], the link forced shut or PLAIN; shuffled, so that the first draws are a fair sample too
    stratum: Ints  # [draw], shared by draws that were made alike
    plain_count: int
    lift: Floats  # [link], its forced draws over its probability

    @classmethod
    def of(cls, probability: Floats, count: int, random: np.random.Generator) -> "Mixture":
        rare = random.permutation(np.flatnonzero(probability < RARE))
        room = count // 2
        each = min(max(2, int(RARE * count)), room // max(1, len(rare)))
        forced_count = each * len(rare) if each else min(room, len(rare))
        forced = np.full(count, PLAIN)
        forced[:forced_count] = np.resize(rare, forced_count)
        random.shuffle(forced)
        lift = np.zeros(len(probability))
        lift[rare] = forced_count / max(1, len(rare)) / probability[rare].clip(1e-200)
        # A stratum of one draw has no variance to measure.
        return cls(probability, forced, forced + 1 if each > 1 else np.sign(forced + 1), count - forced_count, lift)

    def outcomes(self, rows: slice, uniform: Floats) -> tuple[Flags, Floats]:
        """These draws' closures [draw, link] and weights, from uniform numbers [draw, link]."""
        closed, forced = uniform < self.probability, self.forced[rows]
        closed[forced != PLAIN, forced[forced != PLAIN]] = True
        return closed, 1 / (self.plain_count + np.einsum("dl,l->d", closed, self.lift))
