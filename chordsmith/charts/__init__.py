"""A Transcription laid out as one Chart, which every chart format and the page draw; and the chord book."""
