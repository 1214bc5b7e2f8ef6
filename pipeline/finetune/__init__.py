"""Adapting the default model to a user's own labelled recordings."""
