"""Recordings to chords: file -> samples -> features -> scores -> Transcription.

Samples are mono float32 with full scale at 1. Features and scores have time as their first axis,
and frame `t` is centred on sample `t * hop`.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
