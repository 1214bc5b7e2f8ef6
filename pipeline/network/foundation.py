"""Stage: the chord networks that training starts from, rebuilt from nothing by the pipeline of an earlier commit.

That pipeline runs in a checkout of its own, which is kept, so that an interrupted run goes on.
"""

import shutil
import subprocess
import sys

from ..common import load_params
from . import CHORD_FRONT_ENDS, DATA


def main() -> None:
    commit = str(load_params("network")["foundation"]["commit"])
    checkout = DATA / "checkouts" / commit
    if subprocess.run(["git", "cat-file", "-e", commit], capture_output=True, check=False).returncode:
        sys.exit(f"error: configs/network.yaml: this clone lacks commit {commit}; try `git fetch --unshallow`")
    if not checkout.exists():
        subprocess.run(["git", "clone", "--quiet", "--shared", "--no-checkout", ".", checkout], check=True)
    subprocess.run(["git", "checkout", "--quiet", "--detach", commit], cwd=checkout, check=True)
    subprocess.run(["dvc", "repro", "pipeline/network/dvc.yaml"], cwd=checkout, check=True)
    for variant in CHORD_FRONT_ENDS:
        shutil.copytree(checkout / DATA / "bundles" / variant, DATA / "foundation" / variant, dirs_exist_ok=True)


if __name__ == "__main__":
    main()
