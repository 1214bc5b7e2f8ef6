# Fine-tuning on your own recordings. docs/training.md has the steps.
audio: data/own          # recordings, each with a lab, csv or jams file of the same name beside it
bundle: data/finetuned   # the result, for --model
base: chordsmith/models/default
held_out: 0.2            # the share of recordings kept out of training, to measure the gain
recipe:
  seed: 0
  threads: 1
  steps: 300
  batch: 6
  frames: 160
  learning_rate: 0.001
  short_clips: 0.08
  checkpoint_steps: 100
