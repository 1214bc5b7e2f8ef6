# Rebuilds the default, live and rhythm models: `make train`. Plain `dvc repro` leaves these stages alone.
stages:
  arrange:
    wdir: ../..
    cmd: python -m pipeline.network.arrange
    deps:
      - pipeline/__init__.py
      - pipeline/common.py
      - pipeline/network/__init__.py
      - pipeline/network/arrange.py
      - pipeline/network/corpus/__init__.py
      - pipeline/network/corpus/music
      - pipeline/network/corpus/scores.py
      - chordsmith/audio/__init__.py
      - chordsmith/audio/bands.py
      - chordsmith/audio/framing.py
      - chordsmith/audio/spectrum.py
      - chordsmith/theory
    params:
      - configs/network.yaml: [arrange]
    outs: [data/network/midi]
  render:
    wdir: ../..
    cmd: python -m pipeline.network.render
    deps:
      - pipeline/__init__.py
      - pipeline/common.py
      - pipeline/network/__init__.py
      - pipeline/network/corpus/__init__.py
      - pipeline/network/corpus/instruments.py
      - pipeline/network/corpus/music/__init__.py
      - pipeline/network/corpus/music/drumming.py
      - pipeline/network/corpus/music/score.py
      - pipeline/network/corpus/scores.py
      - pipeline/network/corpus/shards.py
      - pipeline/network/corpus/sound
      - pipeline/network/corpus/stems.py
      - pipeline/network/render.py
      - pipeline/synth.py
      - chordsmith/audio/__init__.py
      - chordsmith/audio/bands.py
      - chordsmith/audio/framing.py
      - chordsmith/audio/spectrum.py
      - chordsmith/theory
      - data/network/midi
    params:
      - configs/network.yaml: [render, arrange.seconds]
    outs:
      - data/network/stems: {persist: true, cache: false}
  foundation:
    wdir: ../..
    cmd: python -m pipeline.network.foundation
    deps:
      - pipeline/__init__.py
      - pipeline/common.py
      - pipeline/network/__init__.py
      - pipeline/network/foundation.py
      - chordsmith/audio/__init__.py
      - chordsmith/audio/bands.py
      - chordsmith/audio/framing.py
      - chordsmith/audio/spectrum.py
      - chordsmith/theory
    params:
      - configs/network.yaml: [foundation]
    outs: [data/network/foundation]
  train:
    foreach: {default: chords, live: chords, rhythm: rhythm}
    do:
      wdir: ../..
      cmd: python -m pipeline.network.train ${key}
      deps:
        - pipeline/__init__.py
        - pipeline/common.py
        - pipeline/network/__init__.py
        - pipeline/network/chords/__init__.py
        - pipeline/network/chords/mixing.py
        - pipeline/network/chords/network.py
        - pipeline/network/chords/onnx_export.py
        - pipeline/network/chords/task.py
        - pipeline/network/corpus/__init__.py
        - pipeline/network/corpus/mixing.py
        - pipeline/network/corpus/shards.py
        - pipeline/network/rhythm/__init__.py
        - pipeline/network/rhythm/mixing.py
        - pipeline/network/rhythm/network.py
        - pipeline/network/rhythm/task.py
        - pipeline/network/train.py
        - pipeline/network/training/__init__.py
        - pipeline/network/training/loop.py
        - pipeline/network/training/onnx_tools.py
        - pipeline/network/training/recipes.py
        - pipeline/plots.py
        - chordsmith/audio/__init__.py
        - chordsmith/audio/bands.py
        - chordsmith/audio/framing.py
        - chordsmith/audio/spectrum.py
        - chordsmith/structure/__init__.py
        - chordsmith/structure/pulse.py
        - chordsmith/theory
        - data/network/foundation
        - data/network/stems
      params:
        - configs/network.yaml: ["recipes.${item}", "variants.${key}"]
      outs:
        - data/network/weights/${key}.pt
        - reports/network/${key}_curve.png: {cache: false}
      plots:
        - reports/network/${key}_curve.csv: {cache: false, x: step, y: loss}
  export:
    foreach: [default, live, rhythm]
    do:
      wdir: ../..
      cmd: python -m pipeline.network.export ${item}
      deps:
        - pipeline/__init__.py
        - pipeline/bundles.py
        - pipeline/common.py
        - pipeline/network/__init__.py
        - pipeline/network/chords/__init__.py
        - pipeline/network/chords/bundle.py
        - pipeline/network/chords/mixing.py
        - pipeline/network/chords/network.py
        - pipeline/network/chords/onnx_export.py
        - pipeline/network/chords/task.py
        - pipeline/network/corpus/__init__.py
        - pipeline/network/corpus/mixing.py
        - pipeline/network/corpus/shards.py
        - pipeline/network/export.py
        - pipeline/network/rhythm/__init__.py
        - pipeline/network/rhythm/bundle.py
        - pipeline/network/rhythm/mixing.py
        - pipeline/network/rhythm/network.py
        - pipeline/network/rhythm/task.py
        - pipeline/network/training/__init__.py
        - pipeline/network/training/loop.py
        - pipeline/network/training/onnx_tools.py
        - pipeline/network/training/recipes.py
        - chordsmith/audio/__init__.py
        - chordsmith/audio/bands.py
        - chordsmith/audio/bundle.py
        - chordsmith/audio/classic.py
        - chordsmith/audio/crp.py
        - chordsmith/audio/framing.py
        - chordsmith/audio/model.py
        - chordsmith/audio/onnx_scorer.py
        - chordsmith/audio/recognise.py
        - chordsmith/audio/rhythm.py
        - chordsmith/audio/samples.py
        - chordsmith/audio/segments.py
        - chordsmith/audio/spectrum.py
        - chordsmith/sources.py
        - chordsmith/structure
        - chordsmith/theory
        - chordsmith/transcription.py
        - chordsmith/viterbi.py
        - data/network/stems
        - data/network/weights/${item}.pt
      params:
        - configs/network.yaml: [recipes, "variants.${item}", decoders, provenance]
      outs:
        - data/network/bundles/${item}
  evaluate:
    wdir: ../..
    cmd: python -m pipeline.network.evaluate
    deps:
      - pipeline/__init__.py
      - pipeline/common.py
      - pipeline/network/__init__.py
      - pipeline/network/chords/__init__.py
      - pipeline/network/chords/mixing.py
      - pipeline/network/chords/network.py
      - pipeline/network/chords/onnx_export.py
      - pipeline/network/chords/task.py
      - pipeline/network/corpus/__init__.py
      - pipeline/network/corpus/mixing.py
      - pipeline/network/corpus/shards.py
      - pipeline/network/evaluate.py
      - pipeline/network/rhythm/__init__.py
      - pipeline/network/rhythm/mixing.py
      - pipeline/network/rhythm/network.py
      - pipeline/network/rhythm/task.py
      - pipeline/network/training/__init__.py
      - pipeline/network/training/loop.py
      - pipeline/network/training/onnx_tools.py
      - pipeline/network/training/recipes.py
      - chordsmith/audio/__init__.py
      - chordsmith/audio/bands.py
      - chordsmith/audio/bundle.py
      - chordsmith/audio/classic.py
      - chordsmith/audio/crp.py
      - chordsmith/audio/framing.py
      - chordsmith/audio/model.py
      - chordsmith/audio/onnx_scorer.py
      - chordsmith/audio/recognise.py
      - chordsmith/audio/rhythm.py
      - chordsmith/audio/samples.py
      - chordsmith/audio/segments.py
      - chordsmith/audio/spectrum.py
      - chordsmith/charts
      - chordsmith/evaluation.py
      - chordsmith/formats
      - chordsmith/sources.py
      - chordsmith/structure
      - chordsmith/theory
      - chordsmith/transcription.py
      - chordsmith/viterbi.py
      - data/network/bundles/default
      - data/network/bundles/live
      - data/network/bundles/rhythm
      - data/network/stems
    params:
      - configs/network.yaml: [recipes, variants]
    metrics:
      - reports/network/metrics.json: {cache: false}
