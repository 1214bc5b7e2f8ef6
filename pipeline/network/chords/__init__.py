"""The chord network: its layers, its loss and its export."""
