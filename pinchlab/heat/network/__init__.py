"""Heat-exchanger networks: building one, judging it, and designing one. The public names are in `pinchlab`."""
