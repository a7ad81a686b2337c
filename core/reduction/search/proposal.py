"""What a method hands to the proof."""

from dataclasses import dataclass, replace
from typing import Self

from ...arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Proposal:
    """Cubics for spans of a track, with a hint of how the two pair up."""

    cubics: Floats  # (4, 3, spans)
    marks: Floats  # (samples, spans): positions on the track, from each span's start to its end
    t: Floats  # (samples, spans): the cubic's parameter at each mark
    hopeful: Bools  # whether the cubic is worth a proof

    def __getitem__(self, index: Ints) -> Self:
        return type(self)(*(array.take(index, axis=-1) for array in vars(self).values()))

    def only_if(self, condition: Bools) -> Self:
        return replace(self, hopeful=self.hopeful & condition)
