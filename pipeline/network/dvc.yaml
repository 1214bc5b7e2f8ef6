# Rebuilds the default and live models: `make train`. Plain `dvc repro` leaves these stages alone.
stages:
  arrange:
    wdir: ../..
    cmd: python -m pipeline.network.arrange
    deps: [pipeline/network/arrange.py, pipeline/network/corpus/music]
    params:
      - configs/network.yaml: [arrange]
    outs: [data/network/midi]
  render:
    wdir: ../..
    cmd: python -m pipeline.network.render
    deps:
      - pipeline/network/render.py
      - pipeline/network/corpus/stems.py
      - pipeline/network/corpus/sound
      - pipeline/synth.py
      - chordsmith/audio/framing.py
      - chordsmith/audio/spectrum.py
      - data/network/midi
    params:
      - configs/network.yaml: [render, arrange.seconds]
    outs:
      - data/network/stems: {persist: true, cache: false}
  train:
    foreach: [default, live]
    do:
      wdir: ../..
      cmd: python -m pipeline.network.train ${item}
      deps:
        - pipeline/network/train.py
        - pipeline/network/training/loop.py
        - pipeline/network/corpus/mixing.py
        - pipeline/network/chords/network.py
        - data/network/stems
      params:
        - configs/network.yaml: [recipe, "variants.${item}"]
      outs:
        - data/network/weights/${item}.pt
        - reports/network/${item}_curve.png: {cache: false}
      plots:
        - reports/network/${item}_curve.csv: {cache: false, x: step, y: validation_triads}
  registers:
    wdir: ../..
    cmd: python -m pipeline.network.registers
    deps: [pipeline/network/registers.py, pipeline/network/corpus/stems.py, pipeline/network/sound]
    params:
      - configs/network.yaml: [registers, render, arrange.seed, arrange.seconds, arrange.songs_per_shard]
    outs: [data/network/registers]
  polish:
    wdir: ../..
    cmd: python -m pipeline.network.polish
    deps: [pipeline/network/polish.py, data/network/registers, data/network/stems, data/network/weights/default.pt]
    params:
      - configs/network.yaml: [polish]
    outs: [data/network/weights/polished.pt]
  export:
    foreach: {default: polished, live: live}
    do:
      wdir: ../..
      cmd: python -m pipeline.network.export ${key} data/network/weights/${item}.pt
      deps:
        - pipeline/network/export.py
        - pipeline/network/chords/onnx_export.py
        - pipeline/bundles.py
        - data/network/weights/${item}.pt
      params:
        - configs/network.yaml: ["decoders.${key}", provenance]
      outs:
        - data/network/bundles/${key}
  evaluate:
    wdir: ../..
    cmd: python -m pipeline.network.evaluate
    deps: [pipeline/network/evaluate.py, data/network/bundles/default, data/network/bundles/live]
    metrics:
      - reports/network/metrics.json: {cache: false}
