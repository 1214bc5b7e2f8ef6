"""Pitches, keys, chords and their written forms. Imports nothing else of Chordsmith.

A *pitch class* runs from 0 (C) to 11 (B). A *spelled note* is a place on the line of fifths:
C is 0, G is 1, F is -1, F# is 6 and Gb is -6. A *degree* is Harte's: "3", "b7", "#11".
Text that cannot be read raises ValueError.
"""
