# The default model and its live variant. docs/training.md explains the recipe.
arrange:
  seed: 2
  seconds: 24
  songs_per_shard: 100
  shards: {train: 24, validation: 2}
  styles:
    pop: 24
    rock: 12
    funk: 5
    folk: 8
    jazz: 6
    bossa: 3
    classical: 6
    solo_guitar: 9
    jazz_guitar: 10
    solo_piano: 8
    drill: 13
render:
  soundfonts:
    train: {MuseScore_General_Full.sf2: 4, FluidR3_GM.sf2: 4, sf_GMbank.sf2: 1.5, OPL-3_FM_128M.sf2: 0.7}
    validation: {TimGM6mb.sf2: 1}
recipe:
  seed: 0
  threads: 1
  steps: 1500
  batch: 6
  frames: 160
  learning_rate: 0.008
  short_clips: 0.08
  lead_frames: 0
  checkpoint_steps: 500
  validation_batches: 10
  network: {note_units: 32, class_units: 24, width: 64, blocks: 2, causal: false}
  mix: {lead: 1.0, lead_db: 2.0, clutter: 0.6, drums: 1.0, noise: 0.4, no_chord: 0.1, colour: 1.0, detune_cents: 7}
variants:
  default: {}
  live:
    network: {causal: true}
    mix: {detune_cents: 15}
    lead_frames: 1
    frames: 96
    batch: 10
decoders:
  default:
    change_penalty: 3.0
    change_weight: 2.5
    quality_bias: {}
    bass_threshold: 0.8
  live:
    change_penalty: 3.0
    change_weight: 2.5
    bass_threshold: 0.8
    live_threshold: 1.5
    live_release: 10.0
    live_certainty: 0.3
provenance:
  licence: MIT
  training_data: []
