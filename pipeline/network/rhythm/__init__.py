"""The rhythm network: its layers, its examples, its loss and its export."""
