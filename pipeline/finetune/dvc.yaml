# `make finetune`. Plain `dvc repro` leaves this stage alone.
vars:
  - ../../configs/finetune.yaml
stages:
  finetune:
    wdir: ../..
    cmd: python -m pipeline.finetune.train
    deps:
      - pipeline/finetune/train.py
      - pipeline/finetune/recordings.py
      - pipeline/network/training/loop.py
      - ${audio}
      - ${base}
    params:
      - configs/finetune.yaml:
    outs:
      - ${bundle}
    metrics:
      - data/finetune-metrics.json: {cache: false}
