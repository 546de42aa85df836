"""Every attack that comes with seawall."""

from seawall.arena._attacks.clusterers import BlindSpot, FarBatch
from seawall.arena._attacks.counters import CoverSet, Deflate, Inflate
from seawall.arena._attacks.graphs import WorstCut
from seawall.arena._attacks.matrices import FarRows, NullSpace, WorstDirection
from seawall.arena._attacks.moments import FakeHitter, LearnSigns, PileUp, Reconstruct
from seawall.arena._attacks.quantiles import WideRange
from seawall.arena._attacks.recovery import DecoderKernel, JamPeeling, RepeatUntilWrap
from seawall.arena._attacks.samplers import Bisection, PredictGenerator, PredictSkip
from seawall.arena._players import Attack

ATTACKS: tuple[type[Attack], ...] = (
    Inflate,
    Deflate,
    CoverSet,
    WideRange,
    Bisection,
    PredictGenerator,
    PredictSkip,
    FarBatch,
    BlindSpot,
    FarRows,
    NullSpace,
    WorstDirection,
    WorstCut,
    DecoderKernel,
    RepeatUntilWrap,
    JamPeeling,
    LearnSigns,
    PileUp,
    Reconstruct,
    FakeHitter,
)
