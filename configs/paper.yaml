# The published experiment. docs/paper.md gives the reason for each choice.
voicings:
  lowest_bass: 16
  octaves: 8
  seconds: 4.0
  velocity: 100
audio:
  soundfont: FluidR3_GM.sf2
  sample_rate: 22050
  instruments: {piano: 0, guitar: 24, violin: 40}
  quietest_note_db: -70
split:
  test_share: 0.2
  seed: 0
cross_validation:
  folds: 5
  voting_frames: [30, 20, 10, 5]
crp:
  hop: 2205
  bands: [[16, 32768], [40, 16384], [52, 8192], [64, 4096]]
  compression: 300
  discarded: 54
  gate_db: -50
mfcc:
  coefficients: 13
changes:
  files: 96
  chords: 6
  shortest_frames: 5
  longest_frames: 20
softmax:
  C: 1.0
svm:
  gamma: 1.0
  C: 100.0
  max_frames: 4000
hmm:
  stay: 0.99
