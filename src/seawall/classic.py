"""The classic linear sketches: small, fast, and right only for input that is fixed in advance.

>>> import seawall as sw
>>> sw.classic.CountMin().guarantee.adversary
'oblivious'
"""

from seawall.moments._classic import AMS, CountMin, CountSketch

__all__ = ["AMS", "CountMin", "CountSketch"]
