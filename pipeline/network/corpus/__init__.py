"""One corpus for every network: its music, its sound, its stems and their mixing."""
