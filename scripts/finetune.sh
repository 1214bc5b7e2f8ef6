#!/usr/bin/env bash
# Runs the fine-tuning stage. Its lock file records your own recordings, so between runs it is kept with them in data/.
# DVC refuses a lock file that git ignores.
set -euo pipefail
cd "$(dirname "$0")/.."

lock=pipeline/finetune/dvc.lock kept=data/finetune.lock
if [ -f "$kept" ]; then cp "$kept" "$lock"; fi
trap 'if [ -f "$lock" ]; then mv "$lock" "$kept"; fi' EXIT
dvc repro pipeline/finetune/dvc.yaml
