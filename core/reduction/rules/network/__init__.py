"""Redrawing borders across their junctions, so that one that runs on through stays smooth.

In a rough drawing a junction is as noisy as any other point. Holding it, and cleaning each section
alone, would leave a kink there. So a `Network` goes through these steps:

arms      How the sections leave each junction: where they point, and which two run on.
runs      The sections that run on into each other, joined. The method reduces each run whole.
welding   Each junction is put where the reduced runs meet, and they are cut there again.

All that only proposes. Each section is then proved against what it was.
"""

from .network import Network

__all__ = ["Network"]
