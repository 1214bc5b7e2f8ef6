"""Stage: train `default`, `live` or `rhythm` on the synthetic songs. An interrupted run goes on from its checkpoint."""

import argparse

from ..common import load_params
from . import FRONT_ENDS
from .training.curves import write_curve
from .training.recipes import recipe_for, save_network, train


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("variant", choices=FRONT_ENDS)
    variant = parser.parse_args().variant
    network, curve = train(variant, recipe_for(load_params("network"), variant))
    save_network(variant, network)
    write_curve(variant, curve)


if __name__ == "__main__":
    main()
