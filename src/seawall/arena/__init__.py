"""A two-player game in which an attack tries to push a summary past its bound.

It runs in this process, on the object that you pass in.

>>> import seawall as sw
>>> match = sw.arena.play(sw.arena.WideRange(), sw.Quantiles())
>>> match.held, match.bound
(True, 0.01)
"""

from seawall.arena._assertions import assert_robust
from seawall.arena._attacks.clusterers import BlindSpot, FarBatch
from seawall.arena._attacks.counters import CoverSet, Deflate, Inflate
from seawall.arena._attacks.graphs import WorstCut
from seawall.arena._attacks.matrices import FarRows, NullSpace, WorstDirection
from seawall.arena._attacks.moments import FakeHitter, LearnSigns, PileUp, Reconstruct
from seawall.arena._attacks.quantiles import WideRange
from seawall.arena._attacks.recovery import DecoderKernel, JamPeeling, RepeatUntilWrap
from seawall.arena._attacks.samplers import Bisection, PredictGenerator, PredictSkip
from seawall.arena._game import play
from seawall.arena._match import Match
from seawall.arena._moves import Ask, Inspect, Rebuild, Send
from seawall.arena._players import Attack, Target
from seawall.arena._targets.adapters import as_target

__all__ = [
    "Ask",
    "Attack",
    "Bisection",
    "BlindSpot",
    "CoverSet",
    "DecoderKernel",
    "Deflate",
    "FakeHitter",
    "FarBatch",
    "FarRows",
    "Inflate",
    "Inspect",
    "JamPeeling",
    "LearnSigns",
    "Match",
    "NullSpace",
    "PileUp",
    "PredictGenerator",
    "PredictSkip",
    "Rebuild",
    "Reconstruct",
    "RepeatUntilWrap",
    "Send",
    "Target",
    "WideRange",
    "WorstCut",
    "WorstDirection",
    "as_target",
    "assert_robust",
    "play",
]
