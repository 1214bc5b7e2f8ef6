"""What audio and MIDI share: beats from a pulse, bars from beats, keys over time, and sections.

Times are in seconds, and tempos in beats a minute. Scores and costs are in natural log units.
"""
